// Each sentence and each row of docs/guarantees.md, by its opening words, with the titles of the tests that show it.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import fs from 'fs-extra';
import { ROOT } from '../support/project.js';

const RECORD = 'is written as the manual says';
const RAISED = 'refuses clearly, and can be raised';
const STAGED = 'moves each file from the staging folder, and announces it first';
const LIVE_LOCK = 'stays with a busy holder that has our process id in another container';
const INSIDE = 'is not hidden or replaced by an output folder inside its source';
const REPLACED = 'are copied before they are replaced';
const ROOM = 'take bounded room, and the oldest copies go first';
const CASE = 'are reported for as long as two outputs differ only in them';
const LAW = 'an incremental build equals a clean build';

const SHOWN_BY = {
  '**An incremental build equals': [LAW, 'law: code, by'],
  'This is called the law': [LAW],
  'Output does not depend': [
    'is the same in any time zone and locale, and all in the cache when copied elsewhere',
    'gives the same output however a directory is listed',
    'spreads a large batch over threads, with the same result',
  ],
  'A build [never destroys': ['bytes in the output that no build wrote'],
  'A build that fails': ['stays as it was when a build fails'],
  'One that is killed': ['a kill at any change on disk leaves no half-written file'],
  'Several builds and servers': ['builds at the same time harm neither', 'with serve and build running', LIVE_LOCK],
  'A cache that is missing': ['costs only time when a file of it is', 'another Node and another brocsmith'],
  'A source that changes': ['starts again when a source'],
  'After four tries': ['tries a source four times'],

  'A build knows its own files': [RECORD, REPLACED],
  'A file as a build wrote it': ['gets what changed, loses what is obsolete'],
  'A file of yours, such as': ['and keeps the rest untouched', 'stay where a build once wrote a file'],
  'A file that a build wrote or may': ['until they are gone or claimed', 'has come to lie behind a link'],
  'A file of yours where': [REPLACED],
  'A file that the build reads': ['is not written when it is read as', 'is not removed either', 'write over a module'],
  'A file or link where': ["does not remove someone's file to make room", 'follows a file that becomes a folder'],
  'The newest copies': ['keeps the newest copies even if they are over 200 MB'],
  'Older ones are kept': [ROOM],
  'You may delete them': ['builds on after the copies were deleted'],
  'If you put `scan.pdf`': ['stay though a build had the same file for a while'],
  'Only where there is no record': ['takes an equal file for its own where there is no record'],
  'Nothing is written or removed': ['deletes nothing outside', 'neither writes nor deletes through a link'],
  'The output folder may not be': ['is refused at "'],
  'It may lie inside a source': ['takes dotfiles, but no litter, output or cache'],
  'If it holds files of yours': [INSIDE],
  "With `source('.')`": ['is not what dist/ holds when the whole project is the source'],
  'Files are written to': [STAGED],
  'If a move fails': ['undoes every change, at whichever it fails'],
  'Folders on other mounts': ['reaches a folder that is another mount'],
  'On Windows, a move': ['waits for a virus scanner', 'tries a blocked move for 20 seconds on Windows'],
  '`Team.html` beside': [CASE, 'stop the build on a disk that would hold only one of the two'],
  'So do names that differ': [CASE],
  'In a read-only project': ['is written and kept up from a project that is read-only', 'loses no page from sight'],
  'A build waits for one': [LIVE_LOCK, 'builds at the same time harm neither'],
  'On Linux it asks': [LIVE_LOCK],
  'Across machines': ['that has been silent for some seconds', 'takes over from another machine after a minute'],

  'The builder sees': ['records reads of other files', 'records reads of data key by key', 'only if dependOn names it'],
  'A file that is not in': ['gives the trees in uses', 'a file outside the tree appears', 'only if dependOn names it'],
  'The clock, the network': ['runs a volatile node every time', 'redoes a file when its moment comes'],
  'A variable from outside': ['hands something to another through a variable', 'does not copy a class instance'],
  'Local time': ["follows the machine's zone in local time only"],
  'A function in `helpers`': ['follows the environment, a file and named code from one process to the next'],
  'One in a module': ['does not call a named helper to check it'],
  "A node's stored results": [
    'drops stored results for another callback',
    'law: code, by',
    'is not read after the installed packages have changed',
  ],
  'Changing an object of options': ['of a built-in node are as they were when it was made'],

  'In these cases': ['outside the law'],
  'A Metalsmith plugin': ['lets a Metalsmith plugin count on', 'that skip an instance or metadata'],
  'A Broccoli plugin': ['lets a Broccoli plugin count on'],
  'A Markdown extension': ['lets a Markdown extension count on'],
  'A PostCSS plugin': ['follows a plugin of the project and what it imports', 'for the browsers of the project'],
  '`remote`, within': ['falls back on the last good answer', 'asks the server within maxAge when there is no cache'],

  'Pages, layouts and data may be': ['with a byte-order mark', 'as UTF-16'],
  'Other text is never': ['stops a node that reads it'],
  'A node that reads it stops': ['as Windows-1252 stops at the file and the line', 'are copied by a theme'],
  '`source(dir, { encoding })`': ["is converted from its folder's code page"],
  'Lines may end': ['with CRLF', 'with upper-case extensions on pages'],
  'Text that a node changes': ['writes a changed page as UTF-8', 'declares UTF-8 once it is stored as that'],
  'Contents that no node changes': ['keeps the bytes of a value that is stored back under any name'],
  'A file is binary': ['tells binary files by their first 8 KB'],
  'A binary file with': ['warns of a binary page'],
  'A file keeps its executable bit': ['stays through edits and moves, follows chmod'],
  'Other permissions': ['copies no permission but the executable bit'],

  'Past a limit': [RAISED, 'of the limits'],
  'Size of a page': [RAISED, 'refuses a page over maxPageSize'],
  'Size of front matter': [RAISED],
  'YAML aliases': [RAISED, 'bounds the aliases and the nesting of YAML'],
  'Nesting of YAML': [RAISED, 'bounds the aliases and the nesting of YAML'],
  'Depth of includes': ['stops a template that includes itself', 'holds parents to maxDepth'],
  'Text that `oneReplace` inserts': ['stops inserts that double at its limit'],
  'Processor time': ['gives the replace nodes 5,000 ms', 'do not count time in which they have no processor'],
  'An answer to `remote`': ['gives an answer to remote 50 MB', 'gives an answer to remote 30 seconds'],
  'A callback that makes no progress': ['gives a callback 300 seconds', 'a callback that never settles is named'],
  'Two limits are fixed': ['nests data 1,000 levels', 'takes a permalink of 4,096 characters'],
  'Large assets': ['copies a large asset in pieces'],

  '`.brocsmith/written/NAME.json`': ['opens a record of format 1'],
  '`.brocsmith/written/NAME.pending.json`': ['by its record and its list of pending paths'],
  '`.added.json` in a': ['opens a record of format 1'],
  '`.brocsmith/cache/`': ['another Node and another brocsmith'],
  'The first is the record': [RECORD],
  'If it is lost': ['keeps unknown files when the record is lost'],
  '`NAME`': [RECORD],
  '`HASH`': [RECORD],
  '`tree`, `check`': [RECORD, 'and not from a record that was changed'],
  '`spellings`': [RECORD, 'opens a record of format 1'],
  '`left`': ['names them in every build'],
  'A row of `files`': [RECORD, 'are told from those of 0.1'],
  'The pending file': [STAGED],
  '0.1 listed bare paths': ['by its record and its list of pending paths'],
  '`.added.json` maps': ['opens a record of format 1', 'updates an unedited copy, whatever its line ends'],
};

function statementsIn(markdown) {
  const text = markdown.replace(/^```.*?^```$/gms, '').replace(/^#.*|^\|.*\n\| ---.*/gm, '');
  return text
    .split(/\n\n|\n(?=[-|] )/)
    .map((block) => block.trim().replace(/\s+/g, ' '))
    .flatMap((block) => (block.startsWith('| ') ? block.slice(2) : block.replace(/^- /, '').split(/(?<=\.\**) /)))
    .filter(Boolean);
}

describe('docs/guarantees.md', () => {
  it('says nothing that is not listed here', () => {
    const statements = statementsIn(fs.readFileSync(join(ROOT, 'docs', 'guarantees.md'), 'utf8'));
    const openings = Object.keys(SHOWN_BY);
    assert.deepEqual(
      statements.map((statement) => openings.find((opening) => statement.startsWith(opening)) ?? statement),
      openings,
    );
  });

  it('has each of these tests', () => {
    const tests = fs
      .readdirSync(join(ROOT, 'test'), { recursive: true })
      .filter((name) => name.endsWith('.test.js') && !name.endsWith('guarantees.test.js'))
      .map((name) => fs.readFileSync(join(ROOT, 'test', name), 'utf8'))
      .join();
    const titles = Object.values(SHOWN_BY).flat();
    assert.deepEqual(
      titles.filter((title) => !tests.includes(title)),
      [],
    );
  });
});
