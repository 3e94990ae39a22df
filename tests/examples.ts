/** The programs of a folder under programs/, each with what lies beside it: `.in`, `.expected` and `.status`. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export function examples(folder: string) {
  const root = fileURLToPath(new URL(`../programs/${folder}/`, import.meta.url));
  return readdirSync(root)
    .filter((name) => name.endsWith('.c'))
    .map((name) => {
      const stem = root + name.slice(0, -2);
      const optional = (extension: string) =>
        existsSync(stem + extension) ? readFileSync(stem + extension, 'utf8') : '';
      const stdout = readFileSync(`${stem}.expected`, 'utf8');
      return { name, path: root + name, stdin: optional('.in'), stdout, exitCode: Number(optional('.status')) };
    });
}
