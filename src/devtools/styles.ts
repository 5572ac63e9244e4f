/** A constructed sheet, unlike a `<style>`, is allowed under a strict Content Security Policy. */
export function adoptStyles(root: Document | ShadowRoot, css: string): void {
  // Only a sheet made by the root's own window can be adopted, and the root may be in a frame.
  const ownDocument = root.ownerDocument ?? (root as Document)
  const sheet = new ownDocument.defaultView!.CSSStyleSheet()
  sheet.replaceSync(css)
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet]
}
