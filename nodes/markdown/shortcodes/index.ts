/** The shortcodes of one page: what they add to its metadata, which needs no rendering, and then their HTML. */
import { BuildError, type Context, type File } from 'brocsmith';
import { includesIn } from '../../bundled-components/includes.js';
import { escapeHtml } from '../../kit.js';
import { marked } from '../../shared/libraries/lazily.js';
import type { Labels } from '../../shared/markdown/labels.js';
import { componentNamedBy } from '../../shared/templates/components.js';
import { lineAt } from '../../shared/text/lines.js';
import { withRawAsComments } from '../template-tags.js';
import { builtIn } from './built-in.js';
import type { Call } from './call.js';
import { expand } from './expand.js';
import { filesAround } from './files.js';
import { READERS } from './readers/index.js';
import { type Scanned, Scanner } from './scanner.js';
import type { Surroundings } from './surroundings.js';
import type { ShortcodeTemplates } from './templates.js';

export type ScanSettings = Pick<
  Surroundings,
  'maxNesting' | 'math' | 'diagrams' | 'templateTags' | 'owns' | 'isClaimed'
>;

/** The only HTML that a title may hold. Anything else there, as in `Option<T>`, is text. */
const IN_TITLE = /^<\/?(?:b|i|em|strong|code|kbd|sub|sup)>$/;

function titleOf({ args, hasMarkdownTitle }: Call): string | undefined {
  if (typeof args.title !== 'string') return undefined;
  if (!hasMarkdownTitle) return escapeHtml(args.title);
  const { Marked } = marked();
  const tokenizer = { tag: (src: string) => (IN_TITLE.test(/^<[^<>]*>/.exec(src)?.[0] ?? '') ? false : undefined) };
  return new Marked({ tokenizer }).parseInline(args.title, { async: false });
}

export class PageShortcodes {
  readonly scanned: Scanned;

  /** Without `templates` there are no shortcodes, and the scan only checks the depth. */
  constructor(
    private readonly text: string,
    private readonly file: File,
    ctx: Context,
    settings: ScanSettings,
    private readonly templates: ShortcodeTemplates | undefined,
  ) {
    const kindOf = (call: Call) => (templates?.for(call) ? 'template' : builtIn(call.name) && 'built-in');
    const page = { ...settings, ...filesAround(file, ctx), source: file.source, kindOf };
    this.scanned = new Scanner(
      text,
      page,
      templates ? READERS : READERS.filter(({ fence }) => fence && settings.diagrams),
    ).scan();
  }

  /** The components whose styles and scripts the page needs. */
  get components(): string[] {
    return this.scanned.calls.flatMap((call) => {
      const template = this.templates?.for(call);
      if (!template) return builtIn(call.name)?.component ?? [];
      const isComponent = template.path.includes('/') && componentNamedBy(template.path) !== undefined;
      return isComponent ? template.path : includesIn(template.text);
    });
  }

  /** Completes the HTML that was made of the scanned Markdown. */
  expand(html: string, labels: () => Labels): Promise<string> {
    return expand(withRawAsComments(html), this.scanned.calls, async (call, contents) => {
      const template = this.templates?.for(call);
      if (!template) return builtIn(call.name)?.render({ ...call, contents, title: titleOf(call), labels }) ?? contents;
      try {
        return await (this.templates as ShortcodeTemplates).render(template, call, contents, this.file);
      } catch (cause) {
        const { reason, place } = cause instanceof BuildError ? cause : { reason: (cause as Error).message, place: {} };
        const where = [template.path, 'line' in place && place.path === template.path && place.line].filter(Boolean);
        const line = lineAt(this.text, call.offset ?? 0);
        throw new BuildError(`The shortcode "${call.name}" failed in ${where.join(':')}: ${reason}`, { line, cause });
      }
    });
  }
}
