import { writeSync } from 'node:fs';

export function print(line: string): void {
  try {
    writeSync(1, `${line}\n`);
  } catch {
    // Whoever asked has stopped listening.
  }
}
