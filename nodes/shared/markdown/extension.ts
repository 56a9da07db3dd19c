export const MARKDOWN_EXTENSION = /\.(mdx?|markdown)$/i;

export const isMarkdown = (path: string): boolean => MARKDOWN_EXTENSION.test(path);
