/** Assembly that gcc wrote against glibc's headers links with our library. */

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../index.ts';
import { gcc, inTemporaryFolder } from './tools.ts';

const source = `
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void handle(int number) { printf("signal %d\\n", number); }

int main(void) {
    char word[32], copy[8];
    long long number;
    assert(scanf("%31s %lld", word, &number) == 2);
    strcpy(copy, word);
    strtol("99999999999", NULL, 10);
    fprintf(stdout, "%s %c %d %lld %d\\n", copy, toupper(*copy), !isdigit(*copy), number / *copy, errno == ERANGE);
    FILE *file = tmpfile();
    assert(fputs(word, file) >= 0 && fseek(file, 1, SEEK_SET) == 0 && getc(file) == word[1]);
    signal(SIGINT, handle);
    return raise(SIGINT);
}`;

function assemblyWith(flags: string) {
  return inTemporaryFolder(async (folder) => {
    const path = join(folder, 'program.c');
    await writeFile(path, source);
    const content = await gcc(['-S', '-masm=intel', '-fno-pie', '-w', ...flags.split(' '), path, '-o', '-']);
    return { path: 'program.s', content };
  });
}

const FORTIFIED = '-O2 -D_FORTIFY_SOURCE=2';

test.each(['-O0', '-O2 -std=c11', '-D_FILE_OFFSET_BITS=64', FORTIFIED])('with %s', async (flags) => {
  const result = await run(await assemblyWith(flags), { stdin: 'dog 9000000000000' });
  expect(result).toMatchObject({ stdout: 'dog D 1 90000000000 1\nsignal 2\n', exitCode: 0 });
});

test('a fortified call refuses to write past its array', async () => {
  const result = await run(await assemblyWith(FORTIFIED), { stdin: 'elephant 1' });
  expect(result).toMatchObject({ exitCode: 134, fault: { message: expect.stringContaining('past the end') } });
});
