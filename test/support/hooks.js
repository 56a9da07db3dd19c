import { accessSync, constants, statfsSync } from 'node:fs';
import { cleanUp } from './project.js';

// Tests stay on loopback. With this variable, each of the many processes that they start would first parse certificates.
delete process.env.NODE_EXTRA_CA_CERTS;

const MEMORY = '/dev/shm';
/** These tests are about what a real disk does. */
const NEEDS_DISK = /\/(lib\/(disk|output|watch)\/|law\/faults)/;

function hasRoomInMemory() {
  try {
    accessSync(MEMORY, constants.W_OK);
    const { bavail, bsize } = statfsSync(MEMORY);
    return bavail * bsize > 2 ** 31;
  } catch {
    return false;
  }
}

// Scratch folders in memory save a sixth of the time. Set TMPDIR to have them all elsewhere.
const mayChoose = !process.env.TMPDIR && hasRoomInMemory();

export const mochaHooks = {
  beforeEach() {
    // A test that loads a Brocfile in this process sets it, and the themes read it.
    delete process.env.BROCSMITH_ENV;
    if (mayChoose) process.env.TMPDIR = NEEDS_DISK.test(this.currentTest.file) ? '/tmp' : MEMORY;
  },
  afterEach: cleanUp,
};
