/* Lua 5.4: calls, arithmetic, tables, strings, closures and coroutines. */
#include <lauxlib.h>
#include <lualib.h>

static const char script[] =
    "local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end "
    "print(fib(25)) "
    "local x, sum = 0.1, 0 "
    "for i = 1, 200000 do x = 3.9 * x * (1 - x) sum = sum + (i & 7) * x end print(sum) "
    "local sieve, primes = {}, 0 for i = 1, 60000 do sieve[i] = true end "
    "for i = 2, #sieve do if sieve[i] then primes = primes + 1 "
    "  for j = i * i, #sieve, i do sieve[j] = false end end end print(primes) "
    "local words = {} for i = 1, 3000 do words[i] = 'w' .. i * 7919 % 1009 end "
    "table.sort(words, function(a, b) return #a < #b end) "
    "print(select(2, table.concat(words, ' '):gsub('(%a)(%d+)', '%2%1'))) "
    "local Point = {} Point.__index = Point "
    "function Point:moved(d) return setmetatable({x = self.x + d, y = self.y - d}, Point) end "
    "local p = setmetatable({x = 0, y = 0}, Point) for i = 1, 10000 do p = p:moved(i) end "
    "print(p.x) "
    "local total = 0 "
    "for n in coroutine.wrap(function() for i = 1, 5000 do coroutine.yield(i) end end) do "
    "  total = total + n end print(total)";

int main(void) {
  lua_State *state = luaL_newstate();
  luaL_openlibs(state);
  int failed = luaL_dostring(state, script);
  if (failed) fprintf(stderr, "%s\n", lua_tostring(state, -1));
  lua_close(state);
  return failed;
}
