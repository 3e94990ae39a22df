/** The programs of a folder under programs/, each with what lies beside it: `.in`, `.expected` and `.status`. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export function examples(folder: string, extension = '.c') {
  const root = fileURLToPath(new URL(`../programs/${folder}/`, import.meta.url));
  return readdirSync(root)
    .filter((name) => name.endsWith(extension))
    .map((name) => {
      const stem = root + name.slice(0, -extension.length);
      const optional = (ending: string) => (existsSync(stem + ending) ? readFileSync(stem + ending, 'utf8') : '');
      const stdout = readFileSync(`${stem}.expected`, 'utf8');
      return { name, path: root + name, stdin: optional('.in'), stdout, exitCode: Number(optional('.status')) };
    });
}
