import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith } from '../support.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CLIENT = {
  'package.json': '{ "type": "module", "private": true }',
  'a.c': '#include <stdio.h>\nint main(void) { puts("installed"); return 3; }',
  'client.ts': `import { run, type RunResult } from 'emucc';
    const result: RunResult = await run('int main(void) { return 21; }', { optimization: 2 });
    // @ts-expect-error The types are real ones.
    result.registers?.rax;
    console.log(result.registers?.eax);`,
};

const npm = (cwd, ...args) =>
  execFileSync('npm', [...args, '--no-audit', '--no-fund', '--loglevel=error'], { cwd, encoding: 'utf8' });

test.each([
  [
    'a tarball',
    (folder) =>
      join(folder, npm(ROOT, 'pack', '--ignore-scripts', '--pack-destination', folder).trim().split('\n').at(-1)),
  ],
  ['a git URL', () => `git+${pathToFileURL(ROOT)}`],
])(
  'installed from %s, the commands run and the library imports with its types',
  { timeout: 900_000 },
  (_, sourceIn) => {
    const cwd = folderWith(CLIENT);
    npm(cwd, 'install', sourceIn(cwd));
    const command = (name, args, input) =>
      spawnSync(join(cwd, 'node_modules/.bin', name), args, { cwd, input, encoding: 'utf8' });
    for (const processor of [[], ['--reference']]) {
      expect(command('emucc', ['run', '-q', 'a.c', ...processor])).toMatchObject({ status: 3, stdout: 'installed\n' });
    }
    expect(command('transpiler', [], 'a = 1;\n').stdout).toBe('MOV eax, 1\n');
    const compiler = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'client.ts',
    ];
    expect(spawnSync(process.execPath, compiler, { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
    expect(execFileSync(process.execPath, ['client.js'], { cwd, encoding: 'utf8' })).toBe('21\n');
  },
);
