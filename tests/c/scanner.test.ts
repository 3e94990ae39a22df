import { describe, expect, test } from 'vitest';
import { scan } from '../../compiler/languages/c/scanner.ts';
import { closestName } from '../../compiler/source/suggest.ts';
import { preprocessed, withSource } from './preprocessor-support.ts';

const tokensOf = (text) => withSource(text, scan).result.slice(0, -1);

describe('tokens', () => {
  test.each([
    ['a+++++b', 'a ++ ++ + b'],
    ['x<<=1>>=2...3', 'x <<= 1 >>= 2...3'],
    ['a..b ...c', 'a . . b ... c'],
    ['1e+5 0x1p-3 1.e.f 0xe+1 .5f 1+2', '1e+5 0x1p-3 1.e.f 0xe+1 .5f 1 + 2'],
    ['<: :> <% %> %: %:%:', '[ ] { } # ##'],
    ['a/**/b//c\nd/*/ */e', 'a b d e'],
    [`L"a" u8"b" U'c' u'd' LL"e" u8x`, `L"a" u8"b" U'c' u'd' LL "e" u8x`],
    [String.raw`"a\"b" '\'' "\\" "//" '"'`, String.raw`"a\"b" '\'' "\\" "//" '"'`],
    ['lo\\\nng +\\  \n= "a\\\nb"', 'long += "ab"'],
    ['// one \\\n two\nthree', 'three'],
    ['café caf\\u00e9 $x 変数', 'café café $x 変数'],
    ['a\fb\vc\td', 'a b c d'],
  ])('%j', (source, expected) => {
    expect(tokensOf(source).map(({ text }) => text)).toEqual(expected.split(' '));
  });

  test('have their kinds', () => {
    const kinds = tokensOf(`x 1.0 'c' "s" -> @`).map(({ kind }) => kind);
    expect(kinds).toEqual(['identifier', 'number', 'character', 'string', 'punctuator', 'other']);
  });

  test('keep their true place after a spliced line', () => {
    const { result, sources } = withSource('a\\\n  b \\\n\\\nc\n d', scan);
    const places = result.slice(0, -1).map(({ position }) => sources.locate(position));
    expect(places.map(({ line, column }) => `${line}:${column}`)).toEqual(['1:1', '2:3', '4:1', '5:2']);
  });

  test('a comment that spans lines starts no new line', () => {
    expect(tokensOf('a /*\n*/ b\n/* */ c').map(({ startsLine }) => startsLine)).toEqual([true, false, true]);
  });

  test('line comments are handed over on request', () => {
    const comments = [];
    withSource('a; // first\n"// no" //second', (file, diagnostics) => scan(file, diagnostics, comments));
    expect(comments.map(({ text }) => text)).toEqual([' first', 'second']);
  });
});

describe('what is no token', () => {
  test.each([
    ['a /* b', "1:3 unterminated comment: this '/*' has no '*/'"],
    ['puts("hi);', '1:6 missing terminating " character'],
    ["c = 'a;", "1:5 missing terminating ' character"],
    ['int @x;', "1:5 stray '@' in the code"],
    ['a \x01 b', '1:3 stray control character U+0001 in the code; delete it'],
    ['x = 😀;', "1:5 stray '😀' (U+1F600) in the code"],
    ['puts(“hi there”);', '1:6 curly double quote “ (U+201C) in the code; replace it with "'],
    ['puts("hi”);', '1:6 curly double quote ” (U+201D) in the code; replace it with "'],
    ['c = ‘a’;', "1:5 curly single quote ‘ (U+2018) in the code; replace it with '"],
    ['a = b – c;', '1:7 en dash – (U+2013) in the code; replace it with -'],
    ['f(x)；', '1:5 full-width character ； (U+FF1B) in the code; replace it with ;'],
    ['in\u200bt x;', '1:3 invisible zero-width space (U+200B) in the code; delete it'],
    ['int\u00a0x,\u00a0y;', '1:4 no-break space (U+00A0) in the code; replace it with an ordinary space'],
    ['#include\u00a0<stddef.h>', '1:9 no-break space (U+00A0) in the code; replace it with an ordinary space'],
    ['\u00a0#define A 1\nA', '1:1 no-break space (U+00A0) in the code; replace it with an ordinary space'],
    ['"what??!"', "1:1 trigraphs are not supported: '??!' is read as it is written"],
  ])('%j gets one message', (source, message) => {
    expect(preprocessed(source).messages).toEqual([message]);
  });

  test('a header in curly quotes is named for its quotes, not reported missing', () => {
    const { messages } = preprocessed('#include “mine.h”', { files: { 'mine.h': '' } });
    expect(messages).toEqual([expect.stringContaining('curly double quote')]);
  });

  test('the parser gets what was plainly meant', () => {
    expect(preprocessed('puts(“hi”)；\u00a0a ≤ b').text).toBe('puts ( "hi" ) ; a <= b');
  });

  test('is harmless in strings, comments and skipped lines', () => {
    const { text, messages } = preprocessed('"“a”\u00a0" /* ’ @ */ // it\'s\n#if 0\ndon\'t @ “\n#endif\nx');
    expect([text, messages]).toEqual(['"“a”\u00a0" x', []]);
  });
});

test.each([
  ['prinft', 'printf'],
  ['Count', 'count'],
  ['cout', 'count'],
  ['y', undefined],
  ['totally', undefined],
])('the name nearest to %s is %s', (name, nearest) => {
  expect(closestName(name, ['x', 'count', 'puts', 'printf'])).toBe(nearest);
});
