import { expect, test } from 'vitest';
import { diffOf } from '../../cli/test/diff.ts';

const diff = (expected, actual) => diffOf(Buffer.from(expected, 'latin1'), Buffer.from(actual, 'latin1')).split('\n');
const numbers = (count, word = '') => Array.from({ length: count }, (_, at) => `${word}${at + 1}\n`).join('');

test.each([
  ['a\n', 'a \n', ['-a', '+a·']],
  ['a\n', 'a', ['-a', '+a', '\\ No newline at end of file']],
  ['\xfe\n', '\xc3\xa9\t\x1b\n', ['-\\xfe', '+é\\t\\x1b']],
  ['', '\n', ['+']],
])('%j against %j', (expected, actual, lines) => {
  expect(diff(expected, actual).slice(1)).toEqual(lines);
});

test('a late difference has its line number', () => {
  const lines = diff(numbers(100_000), numbers(100_000).replace('\n70000\n', '\nx\n'));
  expect(lines.slice(0, 5)).toEqual(['@@ -69998,5 +69998,5 @@', ' 69998', ' 69999', '-70000', '+x']);
});

test('two long outputs with nothing in common are both shown, briefly', () => {
  const lines = diff(numbers(100_000, 'a'), numbers(100_000, 'b'));
  expect(lines).toEqual(expect.arrayContaining(['-a1', '+b1', '(the rest is not shown)']));
  expect(lines.length).toBeLessThan(30);
});

test('a long line is shown where it differs', () => {
  const [, before, after] = diff(`${'x'.repeat(1e6)}one\n`, `${'x'.repeat(1e6)}two\n`);
  expect([before, after]).toEqual([`-…${'x'.repeat(40)}one`, `+…${'x'.repeat(40)}two`]);
});

test('lines that were only put in leave no false difference at the end of what is compared', () => {
  expect(diff(numbers(5000), `new\n${numbers(5000)}`).filter((line) => /^[-+]/.test(line))).toEqual(['+new']);
});
