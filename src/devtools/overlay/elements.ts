const SVG = 'http://www.w3.org/2000/svg'
const SHIELD = 'M12 2.5l8 3v6c0 4.9-3.3 8.6-8 10-4.7-1.4-8-5.1-8-10v-6zM8.3 12l2.6 2.6 4.8-5.2'

/** Built without markup, which a page's Trusted Types policy would refuse. */
export function element(tag: string, attributes: Record<string, string>): HTMLElement {
  const made = document.createElement(tag)
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value)
  return made
}

export function createLauncher(): HTMLElement {
  const logo = document.createElementNS(SVG, 'svg')
  logo.setAttribute('viewBox', '0 0 24 24')
  logo.appendChild(document.createElementNS(SVG, 'path')).setAttribute('d', SHIELD)
  const launcher = element('button', {
    class: 'launcher',
    title: 'Open Storeguard. To move this button, drag it or use the arrow keys.',
  })
  launcher.append(logo, element('span', {}))
  return launcher
}

export function showCount(launcher: HTMLElement, count: number): void {
  const label = `Open Storeguard: ${count} ${count === 1 ? 'violation' : 'violations'}`
  if (launcher.getAttribute('aria-label') === label) return
  launcher.setAttribute('aria-label', label)
  launcher.classList.toggle('alarmed', count > 0)
  launcher.lastElementChild!.textContent = String(count)
}
