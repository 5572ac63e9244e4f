// npm run bench [-- <work>… ] [--chromium] [--rounds=3]
import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { works } from './works.js'

const { values: flags, positionals: chosen } = parseArgs({
  allowPositionals: true,
  options: { chromium: { type: 'boolean' }, rounds: { type: 'string', default: '3' } },
})
const unknown = chosen.find((name) => !Object.hasOwn(works, name))
if (unknown)
  throw new Error(`No work is called ${unknown}. There are: ${Object.keys(works).join(', ')}.`)

function node(script, ...args) {
  const path = fileURLToPath(new URL(script, import.meta.url))
  const env = { ...process.env, NODE_ENV: 'production' }
  return execFileSync(process.execPath, ['--expose-gc', path, ...args], { env, encoding: 'utf8' })
}

function showTime(nanos) {
  const [unit, size] = nanos >= 1e6 ? ['ms', 1e6] : nanos >= 1e3 ? ['µs', 1e3] : ['ns', 1]
  return `${Number((nanos / size).toPrecision(3))} ${unit}`
}

const host = flags.chromium
  ? await (await import('./browser.js')).openBrowser()
  : {
      name: `Node ${process.version}`,
      run: (work, name) => Number(node('one-case.js', work, name)),
    }
console.log(`${host.name}, ${cpus().length} × ${cpus()[0].model}`)

for (const [work, { title, cases, targets, inBrowser }] of Object.entries(works)) {
  if (chosen.length ? !chosen.includes(work) : flags.chromium && !inBrowser) continue
  console.log(`\n${title}`)
  // Rounds alternate between the contenders and the best counts, since noise only ever adds time.
  const times = {}
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const name of Object.keys(cases))
      times[name] = Math.min(times[name] ?? Infinity, await host.run(work, name))
  }
  for (const [name, time] of Object.entries(times))
    console.log(`  ${name.padEnd(40)}${showTime(time)}`)
  for (const { name, target, ratio, holds } of targets) {
    const value = ratio(times)
    console.log(
      `  → ${name.padEnd(38)}${Number(value.toPrecision(3))} (target ${target}: ${holds(value) ? 'met' : 'MISSED'})`,
    )
  }
}

await host.close?.()
if (!chosen.length && !flags.chromium)
  console.log(`\n${node('memory.js')}\n${node('entry-sizes.js')}`)
