import type { Finding } from '../../../drift/report.js'
import { showFrequency, type DriftGroup, type DriftLine } from '../model/drift.js'
import { showDeclaration } from '../model/provenance.js'
import { plural, showNumber } from '../wording.js'
import { span } from './markdown.js'

/** In a table, a bar ends the cell even inside a code span. */
function cell(text: string): string {
  return span(text).replace(/(\\*)\|/g, '$1$1\\|')
}

function sourcesOf({ sources }: Finding): string {
  const show = ({ label, count }: Finding['sources'][number]): string =>
    cell(label) + (sources.length > 1 ? ` (${showNumber(count)})` : '')
  return sources.map(show).join(', ')
}

function rowOf(line: DriftLine): string {
  const { declared, name, expected, came, remark, frequency, kind, ignored } = line
  const tag = ignored ? ' (ignored)' : kind === 'lie' ? '' : ' (note)'
  const cells = [
    cell(declared ?? [name, expected].filter(Boolean).join(': ')),
    cell(came) + tag + (remark ? `: ${cell(remark)}` : ''),
    frequency,
    sourcesOf(line),
  ]
  return `| ${cells.join(' | ')} |`
}

function sectionOf(group: DriftGroup): string[] {
  const { name, declaredAt, seen, sampled, lines, unseen, undeclared } = group
  const facts = [
    declaredAt && `Declared at ${span(showDeclaration(declaredAt))}.`,
    seen && `Seen ${plural(seen, 'time')}${sampled ? ', in a sample of what came' : ''}.`,
  ]
  const head = ['| Declared | Came instead | How often | From |', '| --- | --- | --- | --- |']
  const keys = undeclared.map((each) => `${span(each.name)} (${showFrequency(each)})`)
  return [
    `## ${span(name)}`,
    facts.filter(Boolean).join(' '),
    lines.length ? [...head, ...lines.map(rowOf)].join('\n') : '',
    unseen.length ? `Never seen: ${unseen.map((each) => span(each.name)).join(', ')}` : '',
    keys.length ? `Sent, and not declared: ${keys.join(', ')}` : '',
  ].filter(Boolean)
}

/** A report for whoever owns the server. Whatever came from the page stands in code spans. */
export function driftToMarkdown(groups: DriftGroup[]): string {
  const hasLogged = groups.some(({ lines }) => lines.some(({ of }) => of === undefined))
  const legend = [
    'Where the data differs from the types that the app declares for it.',
    '"3 of 40" counts objects.',
    hasLogged && '"3 times" counts reports, of which the total is not known.',
  ]
  const parts = ['# Drift', legend.filter(Boolean).join(' '), ...groups.flatMap(sectionOf)]
  return `${parts.join('\n\n')}\n`
}
