import { describe, expect, test } from 'vitest';
import { preprocessed } from './preprocessor-support.ts';

function expectText(source, text, options) {
  expect(preprocessed(source, options)).toMatchObject({ text, messages: [] });
}

describe('macros', () => {
  const SPELL = '#define RAW(...) #__VA_ARGS__\n#define SPELL(...) RAW(__VA_ARGS__)\n';
  const JOIN = '#define JOIN(a, b) a ## b\n';
  test.each([
    ['a body is expanded where it is used', '#define A B\n#define B 1\nA\n#undef B\nA', '1 B'],
    ['a space before ( makes it part of the body', '#define F (x) x\nF', '( x ) x'],
    ['a name without ( is left alone', '#define F(x) x\nF + F\n(2)', 'F + 2'],
    ['only parentheses hide a comma', '#define SECOND(a, b) b\nSECOND((1, 2), 3) SECOND({4, 5})', '3 5 }'],
    ['arguments may be empty', '#define F(a, b) [a|b]\n#define G() g\nF(,) G()', '[ | ] g'],
    ['a macro does not expand itself', '#define n (n + 1)\n#define P Q\n#define Q P\nn P Q', '( n + 1 ) P Q'],
    ['a name once passed over stays so', '#define n n + 1\n#define ID(x) x\nID(ID(n))', 'n + 1'],
    ['a call may be finished by the source', '#define OPEN TWICE(\n#define TWICE(x) x x\nOPEN 3)', '3 3'],
    ['a result may be called', '#define PICK(x) x\n#define NEG(x) -x\nPICK(NEG)(1) PICK(PICK)(1)', '- 1 PICK ( 1 )'],
    ['a call that ends outside frees its macro', '#define f(x) x+g\n#define g(x) f(x)\nf(1)(2)', '1 + 2 + g'],
    ['a deferred call needs one more scan', '#define E\n#define F() 1\n#define ID(x) x\nF E () ID(F E ())', 'F ( ) 1'],
    ['# takes the argument as written', `${SPELL}#define N 4\nRAW(N) SPELL(N)`, '"N" "4"'],
    ['# keeps one space for any', `${SPELL}RAW(  a /* */ +\n b,c ) RAW()`, '"a + b,c" ""'],
    ['# escapes literals only', `${SPELL}RAW("a\\n" '"' \\n @)`, String.raw`"\"a\\n\" '\"' \n @"`],
    ['## joins before expanding', `${JOIN}#define A 1\n#define AB 2\nJOIN(A, B) JOIN(A, C)`, '2 AC'],
    ['## makes any token', `${JOIN}JOIN(<, <=) JOIN(1e, +) JOIN(L, "a") JOIN(., 5)`, '<<= 1e+ L"a" .5'],
    ['## with empty sides', '#define J(a, b, c) a##b##c\nJ(,,) J(1,,3) J(,2,) J(x y,,z w)', '13 2 x yz w'],
    ['a ## that is made is no operator', `${SPELL}#define HH # ## #\nSPELL(a HH b)`, '"a ## b"'],
    ['a # that is made starts no directive', '#define H #\nH define A 1\nA', '# define A 1 A'],
    ['variable arguments', '#define V(a, ...) a: __VA_ARGS__;\nV(1, 2, 3) V(4)', '1 : 2 , 3 ; 4 : ;'],
    ['named variable arguments', '#define V(rest...) f(rest)\nV(1, 2)', 'f ( 1 , 2 )'],
    ['the optional comma', '#define V(a, ...) f(a, ##__VA_ARGS__)\nV(1) V(1, 2)', 'f ( 1 ) f ( 1 , 2 )'],
    ['__VA_OPT__', '#define E\n#define V(...) (0 __VA_OPT__(,) __VA_ARGS__)\nV() V(E) V(1)', '( 0 ) ( 0 ) ( 0 , 1 )'],
    ['a directive among the arguments', '#define F(x) x\nF(\n#ifdef NO\n1\n#else\n2\n#endif\n)', '2'],
    ['an unused argument is not expanded', '#define DROP(x)\n#define F(a, b)\nDROP(F(1)) ok', 'ok'],
    ['the same definition again', '#define A (1 + 2)\n#define A /**/ (1  +  2)\nA', '( 1 + 2 )'],
    ['push_macro', '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA', 'A 1'],
    ['names that objects have', '#define constructor 1\nconstructor toString __proto__', '1 toString __proto__'],
  ])('%s', (_, source, text) => expectText(source, text));

  test('predefined ones', () => {
    expectText('__STDC_VERSION__ __SIZE_TYPE__ __BYTE_ORDER__ __GNUC__', '201710L unsigned int 1234 __GNUC__');
    expectText('#undef __i386__\n#ifdef __linux__\n__i386__\n#endif', '__i386__');
    expectText('#define TWICE(x) x x\n__COUNTER__ TWICE(__COUNTER__) __COUNTER__', '0 1 1 2');
    expect(preprocessed('__DATE__ __TIME__').text).toMatch(/^"\w{3} [ \d]\d \d{4}" "\d\d:\d\d:\d\d"$/);
  });

  test('__LINE__, __FILE__ and #line', () => {
    expectText(
      '#define HERE __LINE__\n\nHERE __FILE__\n#line 70 "x.c"\nHERE\n__LINE__ __FILE__',
      '3 "main.c" 70 71 "x.c"',
    );
    expectText('# 9 "y.c" 2 /* a\nb */\n__LINE__', '9');
  });

  test('-D and -U act in order', () => {
    const macros = [
      { name: 'A', value: '1' },
      { name: 'F(x)', value: '-x' },
      { name: 'A', value: undefined },
    ];
    expectText('A F(2)', 'A - 2', { macros });
  });

  test('other pragmas go to the parser', () => {
    const { tokens } = preprocessed('#pragma pack(push, 1)\n#define P(x) _Pragma(#x)\nP(message("a"))');
    expect(tokens).toMatchObject([
      { kind: 'pragma', text: 'pack(push, 1)' },
      { kind: 'pragma', text: 'message("a")' },
    ]);
  });
});

describe('conditions', () => {
  test.each([
    '1 + 2 * 3 == 7 && 7 / -2 == -3 && -7 % 2 == -1',
    '-1 > 0u && (1 ? -1 : 0u) > 0 && -1 < 0',
    '0xffffffff + 1 == 1 << 32 && -1 >> 70 == -1 && ~0u >> 63 == 1',
    '18446744073709551615 == -1 && 0x7fffffff > -1',
    "'a' == 97 && '\\377' < 0",
    '!UNKNOWN && true && !false',
    '1 || 1 / 0',
    '(0 ? 1 % 0 : 2) == 2',
    'defined ONE && defined(ONE) && !defined TWO && ONE',
    '__has_include(<stdio.h>) && !__has_include("none.h") && defined __has_include',
    '!(defined __has_attribute && __has_attribute(cold))',
  ])('%s', (condition) => expectText(`#define ONE 1\n#if ${condition}\nyes\n#else\nno\n#endif`, 'yes'));

  test('only the first group that holds is taken, and later conditions are not read', () => {
    expectText('#if 0\na\n#elifdef NO\nb\n#elif 2\nc\n#elif 1 / 0\nd\n#else\ne\n#endif', 'c');
  });

  test('a skipped group may hold anything but unbalanced conditions', () => {
    expectText('#if 0\n#if (\n#nonsense\n#else\n#error\n#endif\n/*\n#endif\n*/\n#\n#else\nok\n#endif', 'ok');
  });
});

describe('includes', () => {
  const files = { 'a.h': 'beside', 'inc/a.h': 'folder', 'sub/b.h': '#include "a.h"', 'sub/a.h': '__FILE__' };
  test.each([
    ['#include "a.h"', 'beside'],
    ['#include <a.h>', 'folder'],
    ['#include "sub/b.h"', '"sub/a.h"'],
    ['#define S(x) #x\n#include S(a.h)', 'beside'],
    ['#define H <a.h>\n#include H', 'folder'],
    ['#define a b\n#include <a.h>', 'folder'],
  ])('%j', (source, text) => expectText(source, text, { files, folders: ['inc'] }));

  test('#pragma once and guards', () => {
    const headers = { 'once.h': '#pragma once\no', 'guard.h': '#ifndef G\n#define G\ng\n#endif' };
    const twice = '#include "once.h"\n#include "guard.h"\n'.repeat(2);
    expectText(`${twice}#undef G\n#include "guard.h"`, 'o g g', { files: headers });
  });

  test('what follows a guard is read every time', () => {
    expectText('#include "h.h"\n#include "h.h"', 'x x', { files: { 'h.h': '#ifndef G\n#define G\n#endif\nx' } });
  });

  test('#include_next', () => {
    const wrapper = (name) => `${name}\n#if __has_include_next(<h.h>)\n#include_next <h.h>\n#endif`;
    const headers = { 'one/h.h': wrapper('one'), 'two/h.h': wrapper('two') };
    expectText('#include <h.h>', 'one two', { files: headers, folders: ['one', 'two'] });
    expectText('#if __has_include_next("h.h")\n#include_next "h.h"\n#endif', 'beside', { files: { 'h.h': 'beside' } });
  });

  test('a message shows the way through macros and includes', () => {
    const { diagnostics } = preprocessed('\n#include "h.h"', { files: { 'h.h': '#define BAD 1 @\n\n  BAD' } });
    expect(diagnostics).toMatchObject([
      {
        file: 'h.h',
        line: 3,
        column: 3,
        notes: [
          { line: 1, column: 15, message: "in the expansion of macro 'BAD'" },
          { file: 'main.c', line: 2 },
        ],
      },
    ]);
  });

  test('a refused file gives the reason', () => {
    const { messages } = preprocessed('#include "h.h"', { files: { 'h.h': { refused: 'it is a folder' } } });
    expect(messages).toEqual(["1:10 cannot include 'h.h': it is a folder"]);
  });
});

test.each([
  ['#include <stdoi.h>', '1:10 cannot find the header <stdoi.h>; did you mean <stdio.h>?'],
  ['#include <studio.h>', '1:10 cannot find the header <studio.h>; did you mean <stdio.h>?'],
  ['#include <iostream>', '1:10 <iostream> is a C++ header: this is C++, and emucc compiles C'],
  ['#include <conio.h>', '1:10 <conio.h> is not supported: it belongs to DOS and Windows compilers'],
  ['#include <stdio.h', "1:10 missing '>' after the file name"],
  ['#include stdio.h', `1:10 expected a file name as <stdio.h> or "mine.h", found 'stdio'`],
  ['#include <stddef.h>;', "1:20 ';' at the end of #include is ignored"],
  ['#inlcude <stdio.h>', "1:2 unknown directive '#inlcude'; did you mean '#include'?"],
  ['#define', "1:2 expected a macro's name after #define, found the end of the line"],
  ['#define F(a, a)', "1:14 duplicate macro parameter 'a'"],
  ['#define F(a', "1:11 expected ',' or ')' in the macro's parameter list, found the end of the line"],
  ['#define F(a) #b', "1:14 '#' must be followed by one of the macro's parameters"],
  ['#define F(a) a ##', "1:16 '##' needs a token on each side"],
  ['#define A 1\n#define A 2', "2:9 macro 'A' is redefined"],
  ['#define __STDC__ 2', "1:9 macro '__STDC__' is redefined"],
  ['#define F(a, b)\nF(1)', "2:1 macro 'F' takes 2 arguments, but is given 1"],
  ['#define F(a)\nF(1', "2:1 the call of macro 'F' has no closing ')'"],
  ['#define J(a, b) a##b\nJ(+, -)', "2:1 pasting '+' and '-' does not give one token"],
  ['#if 1\n', '1:2 this #if has no #endif'],
  ['#endif', '1:2 #endif without #if'],
  ['#if 1\n#else\n#elif 1\n#endif', '3:2 #elif after #else'],
  ['#if A = 1\n#endif', "1:7 '=' cannot be used in a condition; to compare, write '=='"],
  ['#if 1 / 0\n#endif', '1:7 division by zero in the condition'],
  ['#if sizeof(int)\n#endif', "1:5 'sizeof' cannot be used in a condition: types are not known yet"],
  ["#error it won't do", "1:2 #error it won't do"],
])('%j is reported', (source, message) => {
  expect(preprocessed(source).messages).toEqual([message]);
});

test('-E keeps lines, and never lets two tokens run together', () => {
  const source = '#define NEG -1\n#define ID(x) x\n  a = -NEG;\nID(x)ID(y) ID(/)ID(*) ID(1)ID(.)\n#pragma pack(1)\nz';
  expect(preprocessed(source).printed()).toBe('  a = - -1;\nx y / * 1 .\n#pragma pack(1)\nz\n');
});
