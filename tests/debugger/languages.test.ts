import { expect, test } from 'vitest';
import { lineOf, linesOf, open, openAt, textsOf } from './support.ts';

const example = (path) => ({ path: new URL(`../../programs/${path}`, import.meta.url).pathname });
const namesOf = (values) => values.map(({ name }) => name);

const NESTED = {
  path: 'nested.pcl',
  content: `program p;
var i : integer;
procedure outer (n : integer);
  var i, k : integer;
  procedure inner (d : integer);
  begin
    k := k + d;
    if d > 0 then inner(d - 1)
  end;
begin
  i := 7 * n; k := 0;
  if n > 1 then outer(n - 1);
  inner(1)
end;
begin i := 1; outer(2) end.`,
};

test('a nested routine sees the variables around it, whether or not it uses them', async () => {
  const session = await openAt(NESTED, '7');
  expect([namesOf(session.parameters()), namesOf(session.locals())]).toEqual([['d'], ['k']]);
  expect(await textsOf(session, 'i', 'n')).toEqual(['7', '1']);
  const optimized = await openAt(NESTED, '7', { optimization: 1 });
  expect(await textsOf(optimized, 'i')).toEqual(['<optimized out>']);
});

test("Tony's lists have elements", async () => {
  const session = await openAt(example('tony/merge-sort.tony'), '32');
  expect(await textsOf(session, 'words[1]', 'words->head', 'words[7]')).toEqual([
    '"date"',
    '"apple"',
    'the index is out of range',
  ]);
  const parts = (await session.evaluate('words')).parts(5);
  expect(parts).toMatchObject([
    { name: '[5]', text: '"pear"' },
    { name: '[6]', text: '"quince"' },
  ]);
});

test("Alpha's arrays are indexed as in Alpha, and a watchpoint sees their elements", async () => {
  const session = await openAt(example('alpha/pascal.alpha'), '34');
  expect(await textsOf(session, 't(4, 2)', 't._0', 't._2', 't._3')).toEqual([
    '6',
    '2',
    '8',
    'this array has no extent 3',
  ]);
  session.watch('t');
  expect(await session.continue({ reverse: true })).toMatchObject({ part: '[7][7]', before: '0', after: '1' });
});

test("TIP's records have their fields behind any number of pointers", async () => {
  const session = await openAt(example('tip/tree.tip'), '41', { stdin: '50 -3 12 0' });
  expect(await textsOf(session, 'tree.key', 'tree->left->right->key')).toEqual(['50', '12']);
  expect(namesOf(session.locals())).toEqual(['tree', 'key', 'count']);
  expect(session.backtrace()).toHaveLength(1);
});

test('XPLN starts at its first statement, and is alone in ignoring case', async () => {
  const session = await open({ path: 'a.xpln', content: 'debt := 5;\nreturn debt;' });
  expect(lineOf(session)).toBe(1);
  await session.step();
  expect(await textsOf(session, 'DEBT')).toEqual(['5']);
  const c = await open('#define N 9\nint n, eax_;\nint main(void) { return N; }');
  expect(await textsOf(c, 'N', 'eax')).toEqual([
    expect.stringMatching(/^there is no 'N'/),
    expect.stringMatching(/^there is no 'eax'/),
  ]);
});

test.each([
  ['asm/listing.asm', [8, 7, 11]],
  ['course/sort.c', [4, 9, 6]],
])('%s, which runs off its end, can be stepped back from there', async (path, lines) => {
  const session = await open(example(path));
  await session.continue();
  expect(await linesOf(session, 3, { reverse: true })).toEqual(lines);
});

test("a snippet's variable is not changed by the library's use of its register", async () => {
  const session = await open({ path: 'a.c', content: 'a = 3;\nb = 4;' });
  session.watch('a');
  expect([await session.continue(), await session.continue()]).toMatchObject([{ after: '3' }, { reason: 'exited' }]);
});

test("NASM's local labels take breakpoints, and a label that was made up hides none", async () => {
  const session = await open(example('asm/shout.asm'));
  expect(['.letter', '_start:.store'].map((place) => session.break(place).line)).toEqual([21, 28]);
  expect(session.disassemble(session.registers.eip, 1)[0].label).toBe('_start');
});
