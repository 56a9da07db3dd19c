export const MARKDOWN_EXTENSION = /\.(md|markdown)$/i;

export const isMarkdown = (path: string): boolean => MARKDOWN_EXTENSION.test(path);
