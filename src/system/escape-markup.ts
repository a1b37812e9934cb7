/** Text for an element or a quoted attribute of XML or HTML. XML cannot hold most control codes. */
export const escapeMarkup = (text: string): string =>
  text
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\ufffe\uffff]/gu, "\ufffd");
