import { readFileSync } from 'node:fs'
import { ownRequire } from '../own-package.js'
import { keyName, type Node, type Parse } from '../../syntax/nodes.js'

/**
 * Code that declares `formats`, for validators that name it. ajv-formats is CommonJS and one table,
 * from which a bundler can drop nothing, so the entries in use are cut from its source.
 */
export function formatsCode(validators: string, parse: Parse): string {
  const uses = [...validators.matchAll(/\bconst formats\d+ = formats(?:\.(\w+)|\["([\w-]+)"\])?;/g)]
  if (!uses.length) return ''
  const names = uses.map(([, plain, quoted]) => plain ?? quoted)
  const source = readFileSync(ownRequire.resolve('ajv-formats/dist/formats.js'), 'utf8')
  const text = ({ start, end }: Node): string => source.slice(start, end)
  const statements = parse(source).body as Node[]
  const table = statements.find((each) => text(each).startsWith('exports.fullFormats = {'))
  if (!table) {
    // A release that is laid out in another way is taken whole.
    return `const formats = helpers.correctFormats(((exports) => {\n${statements.map(text).join('\n')}\nreturn exports.fullFormats })({}));`
  }

  // With `format: { $data }`, any of them may be asked for.
  const entries = (table.expression.right.properties as Node[]).filter(
    (entry) => names.includes(undefined) || names.includes(keyName(entry)),
  )
  const declarations = statements.filter(({ type }) => type.endsWith('Declaration'))
  return `${declarations.map(text).join('\n')}\nconst formats = helpers.correctFormats({ ${entries.map(text).join(', ')} });`
}
