import assert from 'node:assert/strict';
import { brotliCompressSync, deflateSync } from 'node:zlib';
import { images } from 'brocsmith/nodes';
import sharp from 'sharp';
import { plain, pngChunk, withChunks } from '../../support/pictures.js';
import { Project } from '../../support/project.js';

const PLACE = 'Tern Island';
const EXIF = { IFD0: { Copyright: 'The author' }, IFD3: { GPSLatitude: '51/1 30/1 0/1', GPSMapDatum: PLACE } };
const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
  <rdf:Description xmlns:exif="http://ns.adobe.com/exif/1.0/" xmlns:a="urn:a" exif:GPSLatitude="${PLACE}" a:rights="Mine">
  <exif:GPSLongitude>${PLACE}</exif:GPSLongitude><a:LocationCreated><rdf:Bag><rdf:li>${PLACE}</rdf:li></rdf:Bag></a:LocationCreated>
  </rdf:Description></rdf:RDF></x:xmpmeta>`;

const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part, 'latin1')));
const number = (value, size) => Buffer.from(value.toString(16).padStart(size * 2, '0'), 'hex');
const segment = (marker, data) => bytesOf([0xff, marker], number(data.length + 2, 2), data);
const box = (name, data) => bytesOf(number(data.length + 8, 4), name, data);

const JPEG = await plain(16, 8).jpeg().toBuffer();
const PNG = await plain(16, 8).png().toBuffer();
const tagged = (format) => plain(16, 8).withExif(EXIF).withXmp(XMP).toFormat(format).toBuffer();
const { exif } = await sharp(await tagged('jpeg')).metadata();
const inJpeg = (...segments) => bytesOf(JPEG.subarray(0, 2), ...segments, JPEG.subarray(2));

/** sharp writes no position into a TIFF, so this gives one a new first list with an entry that leads to one. */
function withPosition(tiff) {
  const list = tiff.readUInt32LE(4);
  const count = tiff.readUInt16LE(list);
  const little = (value, size) => number(value, size).reverse();
  const entry = (tag, type, length, at) => bytesOf(little(tag, 2), little(type, 2), little(length, 4), little(at, 4));
  const gps = bytesOf(little(1, 2), entry(18, 2, 12, tiff.length + 18), little(0, 4), `${PLACE}\0`);
  const entries = [tiff.subarray(list + 2, list + 2 + 12 * count), entry(0x8825, 4, 1, tiff.length)];
  const whole = bytesOf(tiff, gps, little(count + 1, 2), ...entries, little(0, 4));
  whole.writeUInt32LE(tiff.length + gps.length, 4);
  return whole;
}

const cut = XMP.indexOf('<exif:GPSLongitude>') + 19;
const extension = (text) => segment(0xe1, bytesOf('http://ns.adobe.com/xmp/extension/\0', '0'.repeat(40), text));
const city = bytesOf('\x1c\x02\x5a', number(PLACE.length, 2), PLACE);
const gif = await plain(16, 8).gif().toBuffer();
const gifTrailer = [1, ...Array.from({ length: 256 }, (_, at) => 255 - at), 0];

const PHOTOS = {
  'a.JPG': await tagged('jpeg'),
  'a.png': await tagged('png'),
  'a.webp': await tagged('webp'),
  'a.avif': await tagged('avif'),
  'a.heic': await tagged('avif'),
  'a.tif': withPosition(await tagged('tiff')),
  'a.dng': withPosition(await tagged('tiff')),
  'a.gif': bytesOf(gif.subarray(0, -1), '\x21\xff\x0bXMP DataXMP', XMP, gifTrailer, ';'),
  'second.jpg': bytesOf(JPEG, await tagged('jpeg')),
  'long.jpg': inJpeg(extension(XMP.slice(0, cut)), extension(XMP.slice(cut))),
  'iptc.jpg': inJpeg(segment(0xed, bytesOf('Photoshop 3.0\x008BIM\x04\x04\0\0', number(city.length, 4), city))),
  'clip.jpg': bytesOf(JPEG, box('\xa9xyz', '\0\x12\x15\xc7+51.5000+002.2500/')),
  'packed.png': withChunks(PNG, pngChunk('iTXt', bytesOf('XML:com.adobe.xmp\0\x01\0\0\0', deflateSync(XMP)))),
  'magick.png': withChunks(
    PNG,
    pngChunk(
      'zTXt',
      bytesOf('Raw profile type exif\0\0', deflateSync(`\nexif\n ${exif.length}\n${exif.toString('hex')}\n`)),
    ),
    pngChunk('tEXt', `exif:GPSMapDatum\0${PLACE}`),
  ),
};

const build = (files, options) =>
  new Project(Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]))).build(
    images('src', options),
  );

describe('the position of a photo', () => {
  it('leaves every format, with the pixels as they were, though no page shows it', async () => {
    const result = await build(PHOTOS);
    for (const [path, before] of Object.entries(PHOTOS)) {
      const after = result.bytes(path);
      assert.ok(!after.equals(before), path);
      const notes = await sharp(after).metadata();
      for (const bytes of [after, notes.exif, notes.xmp])
        assert.doesNotMatch(bytes?.toString('latin1') ?? '', /Tern Island|\+51\.5/, path);
      // The entry that leads to the position, in either byte order.
      assert.doesNotMatch(after.toString('hex'), /2588040001000000|8825000400000001/, path);
      assert.deepEqual(await sharp(after).raw().toBuffer(), await sharp(before).raw().toBuffer(), path);
    }
    for (const path of ['packed.png', 'magick.png']) assert.deepEqual(result.bytes(path), PNG);
    for (const path of ['a.JPG', 'a.webp', 'a.avif']) {
      const { exif, xmp } = await sharp(result.bytes(path)).metadata();
      assert.ok(exif.includes('The author') && xmp.includes('a:rights="Mine"'), path);
    }
    assert.equal(result.bytes('long.jpg').toString('latin1').split('xmp/extension').length, 3);
  });

  it('leaves the packed notes of a JPEG XL', async () => {
    const [start, pixels] = [box('JXL ', '\r\n\x87\n'), box('jxlc', 'the pixels')];
    const notes = bytesOf('Exif', brotliCompressSync(bytesOf('\0\0\0\0', exif.subarray(6))));
    const result = await build({ 'a.jxl': bytesOf(start, box('brob', notes), pixels) });
    assert.deepEqual(result.bytes('a.jxl'), bytesOf(start, box('free', Buffer.alloc(notes.length)), pixels));
  });

  it('leaves a photo that is ignored or kept, unless it is to be kept byte for byte', async () => {
    const photo = PHOTOS['a.JPG'];
    const files = {
      'a.jpg': photo,
      'b.jpg': photo,
      'index.html': '<img src="a.jpg" data-images-ignore><img src="b.jpg">',
    };
    const result = await build(files, { keepOriginals: 'stripped' });
    for (const path of ['a.jpg', 'b.jpg', 'b-16w.jpg']) assert.ok(!result.bytes(path).includes(PLACE), path);
    assert.deepEqual((await build(files, { keepOriginals: true })).bytes('b.jpg'), photo);
  });

  it('leaves without sharp', async () => {
    const project = new Project({
      'src/a.jpg': PHOTOS['a.JPG'],
      'src/index.html': '<img src="a.jpg">',
      'src/feed.xml': '<rss><img src="/a.jpg"></rss>',
      'node_modules/sharp/package.json': '{}',
      'node_modules/sharp/index.js': 'throw new Error("Loaded.");',
    });
    assert.ok(!(await project.build(images('src', { pattern: [] }))).bytes('a.jpg').includes(PLACE));
  });

  it('is all that changes: other files stay as they are, and cut ones fail nothing', async () => {
    const kept = {
      'a.jpg': await plain(16, 8)
        .withExif({ IFD0: { Make: 'Boxcam' } })
        .jpeg()
        .toBuffer(),
      'b.png': '',
    };
    const pieces = Object.entries(PHOTOS).flatMap(([name, bytes]) =>
      [3, 13, 45, 130, 300, -9].map((end) => [`${end}${name}`, bytes.subarray(0, end)]),
    );
    const result = await build({ ...kept, ...Object.fromEntries(pieces) });
    for (const [path, bytes] of Object.entries(kept)) assert.deepEqual(result.bytes(path), Buffer.from(bytes));
    for (const [path] of pieces) assert.ok(path in result.files, path);
  });
});
