import { fromWords, showDeclaration, showOriginPath, showSource } from '../model/provenance.js'
import { framesOf, headlineOf, type Row } from '../model/row.js'
import { writeLiteral } from './literal.js'

/** More backticks than any run in the text, which therefore cannot end the code. */
function fenceFor(text: string, least: number): string {
  const runs = text.match(/`+/g) ?? []
  return '`'.repeat(runs.reduce((longest, run) => Math.max(longest, run.length + 1), least))
}

export function span(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim() || ' '
  const fence = fenceFor(line, 1)
  return line.includes('`') ? `${fence} ${line} ${fence}` : fence + line + fence
}

function block(text: string, language: string): string {
  const fence = fenceFor(text, 3)
  return `${fence}${language}\n${text}\n${fence}`
}

function provenanceOf({ violation: { origin, declaredAt } }: Row): string[] {
  const facts: string[] = []
  if (origin) {
    const path = showOriginPath(origin)
    facts.push(`${fromWords(origin)}: ${span(showSource(origin))}${path && `, at ${span(path)}`}`)
  }
  if (declaredAt) {
    const name = declaredAt.fn ? span(declaredAt.fn) : 'The type'
    facts.push(`${name} is declared at ${span(showDeclaration(declaredAt))}`)
  }
  return facts
}

/** A bug report. Whatever came from the page stands in code spans and blocks. */
export function toMarkdown(row: Row, { echoes = [] }: { echoes?: Row[] } = {}): string {
  const { subject, kind, type, action, message, value, mode, count, firstSeen, lastSeen } =
    row.violation
  const [first, last] = [firstSeen, lastSeen].map((time) => new Date(time).toISOString())
  const facts = [
    ...provenanceOf(row),
    `Kind: ${span(kind)}`,
    `Type: ${span(type)}`,
    action !== undefined && `Action: ${span(action)}`,
    `Mode: ${mode}`,
    count === 1 ? `Seen once, at ${first}` : `Seen ${count} times, from ${first} to ${last}`,
    row.page && `Page: ${span(row.page)}`,
  ]
  const stack = framesOf(row).map(({ raw: { fn }, path, original: { line, column } }) =>
    fn ? `at ${fn} (${path}:${line}:${column})` : `at ${path}:${line}:${column}`,
  )
  const echoLines = echoes.map((echo) => `${echo.violation.subject}: ${headlineOf(echo)}`)
  const reasons = [...new Set(row.gaps.map((gap) => gap.reason))]
  const schema = row.late.schema?.schema
  const sections = [
    `### Storeguard violation in ${span(subject)}`,
    block(message, 'text'),
    facts.flatMap((fact) => (fact ? `- ${fact}` : [])).join('\n'),
    `**Value**${reasons.length ? ` (parts are ${reasons.join(' or ')})` : ''}`,
    block(writeLiteral(value, 'json'), 'json'),
    ...(stack.length ? ['**Stack**', block(stack.join('\n'), 'text')] : []),
    ...(echoes.length ? ['**Echoes**', block(echoLines.join('\n'), 'text')] : []),
    ...(schema
      ? [
          '<details><summary>Schema</summary>',
          block(writeLiteral(schema, 'json'), 'json'),
          '</details>',
        ]
      : []),
  ]
  return `${sections.join('\n\n')}\n`
}
