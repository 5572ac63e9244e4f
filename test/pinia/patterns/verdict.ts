import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { patterns } from './table.js'

/** The files of an app that plays all patterns, and then runs `finish` on their `outcomes`. */
export function patternsApp(finish) {
  const read = (name) => readFileSync(join(import.meta.dirname, name), 'utf8')
  return {
    'table.js': read('table.js'),
    'play.js': read('play.js'),
    'main.js': `import { playAll } from './play.js'
      playAll({ isFirstPlugin: globalThis.location?.search === '?first' }).then((outcomes) => ${finish})`,
    'index.html': '<script type="module" src="/main.js"></script>',
  }
}

function faultsOf({ name, kind, thrown, named }, evidence) {
  const { guilty, names = [], knownBy = [], isSilent } = patterns[name]
  const isKnown = knownBy.some(
    (each) =>
      each === 'sync' || (evidence.includes(each) && (each !== 'this' || kind === 'options')),
  )
  return [
    named.length !== (isSilent ? 0 : 1) && `${named.length} violations`,
    named.some((action) => action !== null && !names.includes(action)) && `named ${named}`,
    thrown.some((label) => label !== guilty) && `rejected ${thrown}`,
    isKnown && !thrown.includes(guilty) && 'did not throw',
    isKnown && named[0] !== names[0] && `did not name ${names[0]}`,
  ].filter(Boolean)
}

/** What went wrong, given the evidence that the environment offers. See `knownBy` in the table. */
export function faultsIn(outcomes, evidence) {
  const played = new Set(outcomes.map(({ name }) => name))
  return [
    ...Object.keys(patterns).flatMap((name) => (played.has(name) ? [] : `${name}: not played`)),
    ...outcomes.flatMap((outcome) =>
      faultsOf(outcome, evidence).map((fault) => `${outcome.name} (${outcome.kind}): ${fault}`),
    ),
  ]
}
