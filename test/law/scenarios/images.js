import { source } from 'brocsmith';
import { images } from 'brocsmith/nodes';
import fc from 'fast-check';
import { plain } from '../../support/pictures.js';

const pick = fc.constantFrom;
const pictures = await Promise.all([
  plain(12, 8).jpeg().toBuffer(),
  plain(12, 8, 'blue').withMetadata({ orientation: 6 }).jpeg().toBuffer(),
  plain(12, 8)
    .withExif({ IFD3: { GPSLatitude: '5/1 0/1 0/1' } })
    .jpeg()
    .toBuffer(),
  plain(6, 6, '#00ff0080', 4).png().toBuffer(),
]);
const markup = pick(
  '<img src="/a.jpg">',
  '<img src="/a.jpg" width="4"><img src="b.png"><img src="/logo.svg">',
  '<picture><img src="/deep/b.png"></picture>',
  '<a href="/a.jpg">',
  '<img src="/a.jpg" srcset="/b.png 2x">',
  '<meta property="og:image" content="/a.jpg"><meta name="twitter:image" content="/b.png">',
  'No picture.',
);

export default {
  variants: pick({}, { keepOriginals: true }, { widths: [4] }, { formats: ['auto'], sizes: '50vw' }),
  graph: (_project, options) => source('src').pipe(images, { widths: [8, 16], ...options }),
  groups: [
    { paths: ['src/index.html', 'src/other.html', 'src/deep/index.html'], contents: markup },
    { paths: ['src/a.jpg', 'src/b.png', 'src/deep/b.png', 'src/a-8w.jpg'], contents: pick(...pictures) },
    { paths: ['src/logo.svg'], contents: pick('<svg viewBox="0 0 4 2"/>', '<svg/>') },
    { paths: ['src/main.css', 'src/main.js'], contents: pick('url(a.jpg)', '"b.png"', '') },
  ],
};
