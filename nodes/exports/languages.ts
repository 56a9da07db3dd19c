export { type I18nOptions, i18n } from '../i18n/index.js';
export type { LanguageOption } from '../i18n/languages.js';
