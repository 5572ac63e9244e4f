import { BUILT_IN_NAMES } from '../../schema/expression.js'
import type { SchemaPlace } from './conversion.js'
import { addNamed, addUnlisted, isFree, type Schema } from './definitions.js'

/**
 * A type expression for a schema, which is all that a precompiled build can look up. Unless the
 * schema is a built-in or named type, it is put in the file's document.
 * @param name what to call it there. It has a dot in it, so that it is no type's name
 */
export function expressionFor(schema: Schema, name: string, at: SchemaPlace): string {
  const text = JSON.stringify(schema)
  if (text === '{}') return 'unknown'
  const builtIn = BUILT_IN_NAMES.find((each) => text === `{"x-js-type":"${each}"}`)
  const named = /^\{"\$ref":"\/([^#"]+#\/\$defs\/[\w$]+)"\}$/.exec(text)?.[1]
  if (builtIn || named) return builtIn ?? (named as string)

  const { file, findings } = at
  let definition = file.byText.get(text)
  if (!definition) {
    const base = name.replace(/[^\w.-]/g, '_')
    let free = base
    for (let n = 2; !isFree(file, free); n++) free = `${base}.${n}`
    // A schema with a location is one member's own, and would only crowd the list of types.
    definition = 'x-declaredAt' in schema ? addUnlisted(file, base) : addNamed(file, free)
    Object.assign(definition.schema, schema)
    file.byText.set(text, definition)
  }
  // Whatever the schema refers to, the member that it was made for has among its findings.
  findings.uses.add(definition.address)
  return definition.address
}
