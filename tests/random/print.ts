/** `npx tsx tests/random/print.ts 17` prints the random program of seed 17. */

import { generateProgram } from './program.ts';

process.stdout.write(generateProgram(Number(process.argv[2] ?? 1)));
