import assert from 'node:assert/strict';
import { linesOf } from '../../../../build/nodes/shared/markdown/fences.js';

describe('the lines of Markdown', () => {
  for (const [form, markdown] of Object.entries({
    'a longer or another mark': '````\n```\n~~~~\n````\nprose',
    'a fence in a list item': '1) ```js\n   a\n   ```\nprose',
    'a sample of a fence that is indented, quoted or listed': '```\n    ```\n> ```\n- ```\n```\nprose',
    'a fence that ends with its quote': '> ```\n> a\nprose',
  }))
    it(`are told from code after ${form}`, () => {
      assert.deepEqual(
        [...linesOf(markdown)].filter(({ isCode }) => !isCode).map(({ text }) => text),
        ['prose'],
      );
    });
});
