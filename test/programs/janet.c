/* Janet, an interpreter on computed goto: calls, arithmetic, arrays, tables and closures. */
#include <janet.h>

static const char script[] =
    "(defn fib [n] (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))"
    "(print (fib 24))"
    "(defn count-up [n] (var sum 0) (for i 0 n (set sum (+ sum (* 3 (band i 7))))) sum)"
    "(print (count-up 500000))"
    "(defn primes [n] (def sieve (array/new-filled n true)) (var found 0)"
    "  (for i 2 n (when (in sieve i) (++ found)"
    "    (var j (* i i)) (while (< j n) (put sieve j false) (+= j i)))) found)"
    "(print (primes 40000))"
    "(defn tally [n] (def seen @{}) (def step (fn [x] (% (+ (* x 31) 7) n))) (var x 1)"
    "  (repeat 20000 (set x (step x)) (put seen x (+ 1 (get seen x 0)))) (length seen))"
    "(print (tally 1009))";

int main(void) {
  janet_init();
  int status = janet_dostring(janet_core_env(NULL), script, "script", NULL);
  janet_deinit();
  return status;
}
