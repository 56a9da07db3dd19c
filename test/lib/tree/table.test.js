import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Stored } from '../../../build/lib/tree/stored.js';
import { plainRows, Table } from '../../../build/lib/tree/table.js';

const ROWS = plainRows();

/** As a new process would find it. */
function reloaded(table) {
  const opened = Stored.of((writer) => table.write(writer)).open();
  return Table.read(ROWS, JSON.parse(JSON.stringify(opened.json)), opened);
}

describe('a table', () => {
  it('is a map, through forks, sealing and reloads, and no fork changes another', () => {
    const run = fc.record({ set: fc.boolean(), from: fc.nat(900), count: fc.nat(700) });
    const rounds = fc.array(
      fc.record({ runs: fc.array(run, { maxLength: 3 }), reload: fc.boolean(), seal: fc.boolean() }),
      {
        maxLength: 6,
      },
    );
    const property = fc.property(rounds, fc.nat(99), (all, prefix) => {
      const versions = [[new Table(ROWS), new Map()]];
      for (const [round, { runs, reload, seal }] of all.entries()) {
        const [before, known] = versions.at(-1);
        const [table, map] = [(reload ? reloaded(before) : before).fork(), new Map(known)];
        for (const { set, from, count } of runs) {
          for (let key = from; key < from + count; key++) {
            table[set ? (map.has(`${key}`) ? 'set' : 'add') : 'delete'](`${key}`, round);
            map[set ? 'set' : 'delete'](`${key}`, round);
          }
        }
        if (seal) table.seal();
        versions.push([table, map]);
      }
      for (const [table, map] of versions) {
        assert.deepEqual([table.size, table.keys().sort()], [map.size, [...map.keys()].sort()]);
        for (let key = 0; key < 1600; key++) assert.equal(table.get(`${key}`), map.get(`${key}`));
        const starting = [...map.keys()].filter((key) => key.startsWith(prefix)).sort();
        assert.deepEqual(table.keysStartingWith(`${prefix}`).sort(), starting);
        assert.equal(table.hasKeyStartingWith(`${prefix}`), starting.length > 0);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
