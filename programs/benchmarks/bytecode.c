/* A bytecode loop: a stack machine, dispatched by a switch, counts primes by trial division. */
#include <stdio.h>

enum { PUSH, LOAD, STORE, ADD, MULTIPLY, REMAINDER, LESS, JUMP, JUMP_IF_ZERO, CALL, RETURN, HALT };
enum { LIMIT, CANDIDATE, DIVISOR, COUNT };
enum { NEXT = 4, DONE = 29, IS_PRIME = 32, TRY = 36, PRIME = 65, COMPOSITE = 68 };

static const unsigned char program[] = {
    PUSH, 2, STORE, CANDIDATE,
    [NEXT] = LOAD, CANDIDATE, LOAD, LIMIT, LESS, JUMP_IF_ZERO, DONE,
    CALL, IS_PRIME, LOAD, COUNT, ADD, STORE, COUNT,
    LOAD, CANDIDATE, PUSH, 1, ADD, STORE, CANDIDATE, JUMP, NEXT,
    [DONE] = LOAD, COUNT, HALT,
    [IS_PRIME] = PUSH, 2, STORE, DIVISOR,
    [TRY] = LOAD, DIVISOR, LOAD, DIVISOR, MULTIPLY, LOAD, CANDIDATE, PUSH, 1, ADD, LESS, JUMP_IF_ZERO, PRIME,
    LOAD, CANDIDATE, LOAD, DIVISOR, REMAINDER, JUMP_IF_ZERO, COMPOSITE,
    LOAD, DIVISOR, PUSH, 1, ADD, STORE, DIVISOR, JUMP, TRY,
    [PRIME] = PUSH, 1, RETURN,
    [COMPOSITE] = PUSH, 0, RETURN,
};

static unsigned executed;

static int execute(const unsigned char *code, int *variables) {
  int stack[64], *top = stack;
  const unsigned char *returns[16], *next = code;
  int depth = 0;
  for (unsigned count = 1;; count++) {
    switch (*next++) {
    case PUSH: *++top = *next++; break;
    case LOAD: *++top = variables[*next++]; break;
    case STORE: variables[*next++] = *top--; break;
    case ADD: top--; top[0] += top[1]; break;
    case MULTIPLY: top--; top[0] *= top[1]; break;
    case REMAINDER: top--; top[0] %= top[1]; break;
    case LESS: top--; top[0] = top[0] < top[1]; break;
    case JUMP: next = code + *next; break;
    case JUMP_IF_ZERO: next = *top-- == 0 ? code + *next : next + 1; break;
    case CALL: returns[depth++] = next + 1; next = code + *next; break;
    case RETURN: next = returns[--depth]; break;
    case HALT: executed += count; return *top;
    default: return -1;
    }
  }
}

int main(void) {
  for (int limit = 250; limit <= 25000; limit *= 10) {
    int variables[4] = {[LIMIT] = limit};
    printf("%d primes below %d\n", execute(program, variables), limit);
  }
  printf("%u instructions\n", executed);
  return 0;
}
