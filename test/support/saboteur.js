/**
 * Preload it to break a build at the nth change that it makes on disk. SABOTAGE is `kill N`, for death in the middle of
 * that change, or `full N`, for a disk that takes no more data from then on.
 */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const [kind, moment] = process.env.SABOTAGE.split(' ');
const WRITES = ['writeSync', 'writeFileSync', 'mkdirSync'];
let count = 0;
let inside = false;

for (const name of kind === 'full' ? WRITES : [...WRITES, 'renameSync', 'unlinkSync', 'rmdirSync', 'rmSync']) {
  const real = fs[name];
  fs[name] = (target, ...rest) => {
    const harmless = inside || target === 1 || target === 2 || (name === 'mkdirSync' && fs.existsSync(target));
    const outer = inside;
    inside = true;
    try {
      if (harmless || ++count < Number(moment)) return real(target, ...rest);
      if (name === 'writeFileSync') real(target, rest[0].slice(0, rest[0].length / 2), rest[1]);
      if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
      throw Object.assign(new Error('No space left.'), {
        code: 'ENOSPC',
        path: typeof target === 'string' ? target : undefined,
      });
    } finally {
      inside = outer;
    }
  };
}
syncBuiltinESMExports();
process.on('exit', () => console.log(`changes: ${count}`));
