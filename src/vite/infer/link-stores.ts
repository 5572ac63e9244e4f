import MagicString from 'magic-string'
import type { StorePosition } from '../../infer/stores/parser.js'

/**
 * Passes the arguments of each `defineStore` call through the runtime module, and has each setup
 * function hand over the variables that it does not return. No line moves.
 */
export function linkStores(
  code: string,
  stores: (StorePosition & { key: string })[],
  runtimeId: string,
): MagicString {
  const text = new MagicString(code)
  const start = Math.min(...stores.map(({ statementStart }) => statementStart))
  text.appendLeft(start, `import { __storeguard_link, __storeguard_keep } from '${runtimeId}';`)
  for (const { key, argumentsStart, argumentsEnd, variables } of stores) {
    // In a component, "</script>" in a string would end the block.
    const quoted = JSON.stringify(key).replaceAll('<', '\\u003c')
    text.appendLeft(argumentsStart, `...__storeguard_link(${quoted}, `)
    text.appendLeft(argumentsEnd, ')')
    if (variables?.names.length) {
      const names = variables.names.join(', ')
      text.appendLeft(variables.offset, `;__storeguard_keep(${quoted}, { ${names} });`)
    }
  }
  return text
}
