/** Lines of at most `width` characters. A longer word, such as a URL, stays whole. */
export function wrapWords(text: string, width = 70): string[] {
  return text.match(new RegExp(`\\S(?:.{0,${width - 2}}\\S)?(?=\\s|$)|\\S+`, "g")) ?? [];
}
