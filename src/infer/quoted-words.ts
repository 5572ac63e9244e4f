import { globSync } from 'tinyglobby'
import { readText } from './files.js'

const STRING = /(["'`])(?:(?!\1).)*\1|\$ref:.*/g

/**
 * The words in the strings of the app's files. A type that no checked member uses has to ship only
 * if the app asks for it by name, as in `_t('User[]')`. Any other string with that word keeps it too.
 */
export function quotedWords(root: string, inputs: Iterable<string>): Set<string> {
  const found = globSync('**/*.{js,jsx,mjs,ts,tsx,mts,vue,json,yaml,yml}', {
    cwd: root,
    absolute: true,
    ignore: ['**/node_modules/**', '**/dist/**', '**/*-lock.*', '**/*.d.ts', 'public/**'],
  })
  const words = new Set<string>()
  for (const file of new Set([...found, ...inputs])) {
    const text = readText(file)?.replace(/\bfrom\s*(["']).*?\1/g, '') ?? ''
    for (const string of text.match(STRING) ?? [])
      for (const word of string.match(/[\p{L}\p{N}_]+/gu) ?? []) words.add(word)
  }
  return words
}
