import { expect, test } from 'vitest';
import { mathTables } from './math-tables.ts';

test.each(Object.entries(mathTables()))('%s holds what the series give', async (name, text) => {
  await expect(text).toMatchFileSnapshot(`../../runtime/libc/math/tables/${name}`);
});
