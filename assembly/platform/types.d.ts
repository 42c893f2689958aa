// AssemblyScript's value types, for when TypeScript compiles the kernels.
type i32 = number;
type f64 = number;
type bool = boolean;
