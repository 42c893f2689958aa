; Names with the characters that MIR's own syntax uses.
target triple = "x86_64-pc-linux-gnu"

@format = constant [4 x i8] c"%d\0A\00"
declare i32 @printf(ptr, ...)

define i32 @main(i32 %count) {
"it's (the) entry: 1":
  %"a, 'b' (c)" = alloca i32
  store volatile i32 0, ptr %"a, 'b' (c)"
  br label %"Vec<T>::push; exit"
"Vec<T>::push; exit":
  %old = load volatile i32, ptr %"a, 'b' (c)"
  %new = add i32 %old, %count
  store volatile i32 %new, ptr %"a, 'b' (c)"
  %more = icmp slt i32 %new, 4
  br i1 %more, label %"Vec<T>::push; exit", label %done
done:
  call i32 (ptr, ...) @printf(ptr @format, i32 %new)
  ret i32 0
}
