import type { TypesStatus } from '../../guard/coverage.js'
import type { Mode } from '../../report/violation.js'
import { summaryOf } from '../types-status.js'

const HINT = 'Open Storeguard. To move this button, drag it or use the arrow keys.'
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
  const launcher = element('button', { class: 'launcher', title: HINT })
  launcher.append(logo, element('span', {}))
  return launcher
}

function showBypass(modes: Mode[]): string | undefined {
  if (!modes.includes('bypass')) return undefined
  return modes.every((mode) => mode === 'bypass') ? 'nothing is checked' : 'partly bypassed'
}

/** Shows the count, and beside it whatever keeps values from being checked. */
export function showState(
  launcher: HTMLElement,
  { count, types, modes }: { count: number; types: TypesStatus; modes: Mode[] },
): void {
  const summary = [showBypass(modes), summaryOf(types)].filter(Boolean).join(', ')
  const violations = `${count} ${count === 1 ? 'violation' : 'violations'}`
  const label = `Open Storeguard: ${violations}${summary ? `, ${summary}` : ''}`
  const title = [...types.problems.map(({ cause }) => cause), HINT].join('\n')
  if (launcher.getAttribute('aria-label') === label && launcher.title === title) return
  launcher.setAttribute('aria-label', label)
  launcher.title = title
  launcher.classList.toggle(
    'alarmed',
    count > 0 || types.state === 'unavailable' || types.skipped > 0,
  )
  launcher.classList.toggle('bypassed', modes.includes('bypass'))
  // A lone 0 would say that all is well.
  launcher.lastElementChild!.textContent = [count, summary].filter(Boolean).join(' · ') || '0'
}
