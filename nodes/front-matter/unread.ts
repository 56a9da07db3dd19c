/** Front matter of other tools that is not read here: `---js`, `---json`, `;;;` and bare JSON. */

/** The metadata key that is true for a page which opens with such front matter. */
export const UNREAD = 'frontMatter:unread';

const OPENING = /^\s*(?:--- ?[a-z]+[ \t]*[\r\n]|;;;[ \t]*[\r\n]|\{\s*"[^"\n]+"\s*:)/i;
/** The fence that closes it, or the end of the JSON. */
const CLOSING = /^(?:---|\+\+\+|;;;)[ \t]*$|^\}[ \t]*$|^\{.*\}[ \t]*$/m;

/** The front matter of any kind that `text` opens with, without its first mark. */
function blockIn(text: string): string | undefined {
  const rest = text.trimStart().replace(/^(?:---|\+\+\+|;;;)/, '');
  const end = CLOSING.exec(rest);
  return end ? rest.slice(0, end.index + end[0].length) : undefined;
}

export const hasUnreadFrontMatter = (text: string): boolean => OPENING.test(text) && blockIn(text) !== undefined;

const SAYS_DRAFT =
  /(?:^|[{,])[ \t]*["']?(?:draft["']?[ \t]*[:=]\s*["']?(?:true|yes|on|1)|published["']?[ \t]*[:=]\s*["']?(?:false|no|off|0))\b/im;

/** Whether front matter that nothing has read would make its page a draft. */
export const saysDraft = (text: string): boolean =>
  /^\s*(?:---|\+\+\+|;;;|\{)/.test(text) && SAYS_DRAFT.test(blockIn(text) ?? '');
