/* Duktape, running a little of everything: calls, strings, objects, regular expressions, errors. */
#define _GNU_SOURCE
#include <stdio.h>
#include <sys/time.h>

/* Duktape seeds its hashes and its sort from the clock, which would make counts vary. */
#define gettimeofday(time, zone) ((time)->tv_sec = 1000000000, (time)->tv_usec = 0, 0)
#include "/usr/share/duktape/duktape.c"

static const char *const scripts[] = {
    "function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); } fib(21)",
    "var sieve = [], primes = 0; (function () { for (var i = 2; i < 30000; i++) if (!sieve[i]) {"
    " primes++; for (var j = i * i; j < 30000; j += i) sieve[j] = true; } })(); primes",
    "(function () { var x = 0.1, sum = 0; for (var i = 0; i < 60000; i++) {"
    " x = 3.9 * x * (1 - x); sum += (x * 1000 | 0) % 7; } return sum; })()",
    "var words = []; for (var i = 0; i < 1500; i++) words.push((i * 7919 % 1009).toString(36));"
    " words.sort().join(' ').replace(/([a-f])(\\d)/g, '$2$1').slice(1000, 1060)",
    "var tree = {}; for (var i = 0; i < 800; i++) tree['k' + i] = { id: i, list: [i / 3, 'x' + i] };"
    " JSON.stringify(JSON.parse(JSON.stringify(tree))).length",
    "var caught = 0; for (var i = 0; i < 1500; i++) try { if (i % 3) throw new Error('e' + i);"
    " null.x; } catch (e) { caught += e.message.length; } finally { caught++; } caught",
    "var total = 0; for (var i = 0; i < 150; i++) total += eval('(function (a) { switch (a % 3) {"
    " case 0: return a * ' + i + '; default: return a + 1; } })')(i); total",
    "syntax error(",
};

int main(void) {
  duk_context *context = duk_create_heap_default();
  for (size_t i = 0; i < sizeof scripts / sizeof *scripts; i++) {
    duk_peval_string(context, scripts[i]);
    puts(duk_safe_to_string(context, -1));
    duk_pop(context);
  }
  duk_destroy_heap(context);
  return 0;
}
