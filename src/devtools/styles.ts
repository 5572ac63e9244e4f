/** A constructed sheet, unlike a `<style>`, is allowed under a strict Content Security Policy. */
export function adoptStyles(root: Document | ShadowRoot, css: string): void {
  const sheet = new (root.ownerDocument ?? (root as Document)).defaultView!.CSSStyleSheet()
  sheet.replaceSync(css)
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet]
}
