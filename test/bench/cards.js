// What `cards` adds to a build. No peer draws cards by itself, so the rows compare with the same site without them.
import { join } from 'node:path';
import fs from 'fs-extra';
import { page, ROOT } from '../support/project.js';
import { measure } from './measure.js';
import { compare, memory, note, time } from './report.js';

const PACKAGES = ['@takumi-rs/wasm', '@fontsource/noto-sans'];

const brocfile = (step) => `import { source } from 'brocsmith';
import { cards, frontMatter, markdown, metadata } from 'brocsmith/nodes';

export default source('src').pipe(frontMatter).pipe(metadata, { site: { title: 'Field notes' } }).pipe(markdown)${step};
`;

const post = (number, title = 'A morning of fog on the bay', body = 'The tide is out.') =>
  page({ title: `${title}, part ${number}` }, body);

function measureSite(tools, site, count, withCards) {
  fs.emptyDirSync(site);
  for (let number = 0; number < count; number++) fs.outputFileSync(join(site, `src/post-${number}.md`), post(number));
  fs.writeFileSync(join(site, 'Brocfile.ts'), brocfile(withCards ? '.pipe(cards)' : ''));
  fs.writeJsonSync(join(site, 'package.json'), { private: true, type: 'module' });
  const edited = (text) => {
    fs.writeFileSync(join(site, 'src/post-0.md'), text);
    return measure(tools.build, site);
  };
  const clean = measure(tools.build, site);
  const drawn = withCards ? fs.readdirSync(join(site, 'dist/cards')).length : count;
  if (drawn !== count) throw new Error(`There are ${drawn} cards for ${count} posts.`);
  const samples = { clean, body: edited(post(0, undefined, 'The tide is in.')), title: edited(post(0, 'Clear skies')) };
  fs.removeSync(site);
  return samples;
}

export function cardRows(tools, { runs, posts }) {
  const [folder, count] = [join(tools.folder, 'cards'), Math.ceil(posts / 10)];
  const { devDependencies } = fs.readJsonSync(join(ROOT, 'package.json'));
  const dependencies = Object.fromEntries(PACKAGES.map((name) => [name, devDependencies[name]]));
  fs.outputJsonSync(join(folder, 'package.json'), { private: true, dependencies });
  tools.npm(['install', '--prefer-offline'], folder);
  const samples = Array.from({ length: runs }, () =>
    [true, false].map((withCards) => measureSite(tools, join(folder, 'site'), count, withCards)),
  );
  const all = (side, name, unit = 'ms') => samples.map((pair) => pair[side][name][unit]);
  const work = (what) => `${count} cards, ${what}`;
  for (const [name, what] of Object.entries({ clean: 'clean', body: 'one body edited', title: 'one title edited' }))
    compare(work(what), all(0, name), 'without cards', all(1, name));
  compare(work('peak memory'), all(0, 'clean', 'mb'), 'without cards', all(1, 'clean', 'mb'), undefined, memory);
  note('One card', time((Math.min(...all(0, 'clean')) - Math.min(...all(1, 'clean'))) / count));
}
