// What a writer saves. Each edit is a `change` to the text of the file `source`, which must bring `mark` into `page`.
let marks = 0;
const newMark = () => `Edit number ${++marks}.`;

/** Adds a line to a post. Each `index` names another. */
export function bodyEdit(site, index = 0) {
  const [post, mark] = [`${site.section}/post-${((site.posts >> 1) + index * 7919) % site.posts}`, newMark()];
  return { source: `src/${post}.md`, change: (text) => `${text}\n${mark}\n`, page: `${post}/`, mark };
}

export const bodyEdits = (site, length) => Array.from({ length }, (_, index) => bodyEdit(site, index));

/** Changes the base layout, and so every page. A post is looked at. */
export function layoutEdit(site, source = site.layout) {
  const mark = newMark();
  return { source, change: (text) => text.replace('</main>', `$&<p>${mark}</p>`), page: bodyEdit(site).page, mark };
}

/** Adds a post that moves every other one down the lists. The home page is looked at. */
export function newestPost(site) {
  const [mark, yesterday] = [newMark(), new Date(Date.now() - 86_400_000).toISOString()];
  const head = `title: ${mark}\ndate: ${yesterday}\nauthor: Bench\ntags: [topic1, topic2, topic3]\nlayout: post`;
  return { source: `src/${site.section}/post-new.md`, change: () => `---\n${head}\n---\n\nNews.\n`, page: '', mark };
}

export const STYLESHEET_EDIT = {
  source: 'styles/main.css',
  change: (text) => `${text}.added { margin: 0 }\n`,
  page: 'main.css',
  mark: '.added',
};
