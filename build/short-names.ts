import MagicString from 'magic-string'
import { parseSync, Visitor, type ESTree, type Plugin } from 'vite'
import { INNER_NAMES } from './inner-names.ts'

const LETTERS = 'etnrisoalcudfhpmgvbywkqjzETNRISOALCUDFHPMGVBYWKQJZX'

const shortNames = new Map(
  INNER_NAMES.map((name, index) => {
    const round = Math.floor(index / LETTERS.length)
    return [
      name,
      `${round ? LETTERS[LETTERS.length - round] : ''}${LETTERS[index % LETTERS.length]}`,
    ]
  }),
)

/** Shortens the names of inner properties, which an app's minifier must leave as they are. */
export function shortNamesPlugin(): Plugin {
  return {
    name: 'short-names',
    enforce: 'post',
    transform: {
      filter: { id: { include: /\/src\/.*\.ts$/, exclude: /\/node_modules\// } },
      handler(code, file) {
        const text = new MagicString(code)
        function shorten(key: ESTree.Node, computed: boolean, shorthand = false): void {
          const short = key.type === 'Identifier' && !computed && shortNames.get(key.name)
          if (short) text.update(key.start, key.end, shorthand ? `${short}: ${key.name}` : short)
        }
        new Visitor({
          MemberExpression({ object, property, computed }) {
            const isFlag = object.type === 'Identifier' && object.name.endsWith('USES__')
            if (!isFlag) shorten(property, computed)
          },
          Property: (node) => shorten(node.key, node.computed, node.shorthand),
          // A field without a value only declares it.
          PropertyDefinition: (node) =>
            node.value ? shorten(node.key, node.computed) : void text.remove(node.start, node.end),
          MethodDefinition: (node) => shorten(node.key, node.computed),
        }).visit(parseSync(file, code, { lang: 'js' }).program)
        return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) }
      },
    },
  }
}
