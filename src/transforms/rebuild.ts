import { TreeallocError } from "../errors";
import { FunctionBuilder } from "../ir/builder";
import { IrFunction } from "../ir/function";

export function expectFunction(fn: IrFunction): void {
  if (fn instanceof IrFunction) return;
  throw new TreeallocError(
    "invalid-function",
    "a transform takes the result of a builder's build()",
  );
}

/** A builder that has the function's name, reserved registers and values, with their numbers. */
export function builderLike(fn: IrFunction): FunctionBuilder {
  const builder = new FunctionBuilder(fn.name);
  for (const register of fn.reserved) builder.reserve(register);
  for (let value = 0; value < fn.valueCount; value++) {
    const info = fn.value(value);
    builder.value(info.class, info.name);
  }
  return builder;
}
