import MagicString from 'magic-string'
import { expect, test } from 'vitest'
import { editorUrl, SourceMaps, sourceOnDisk } from '../../src/devtools/panel/model/source-maps.ts'

const SITE = 'http://localhost:5173'
const map = new MagicString('run()')
  .prepend('\n\n')
  .generateMap({ source: '../src/größe.ts', hires: true })

function mapsOver(files) {
  const asked = []
  const maps = new SourceMaps(async (url) => {
    asked.push(url)
    return files[url.slice(SITE.length)] ?? Promise.reject(new Error('status 404'))
  })
  return { asked, at: (path) => maps.map({ file: SITE + path, line: 3, column: 1 }) }
}

test.for([map.toUrl(), 'app.js.map'])(
  'maps through the last comment, and reads a script once (%#)',
  async (address) => {
    const { asked, at } = mapsOver({
      '/assets/app.js?t=1': `//# sourceMappingURL=old.map\n//# sourceMappingURL=${address}`,
      '/assets/app.js.map': map.toString(),
    })
    for (const found of await Promise.all([at('/assets/app.js?t=1'), at('/assets/app.js?t=1')]))
      expect({ ...found, file: decodeURI(found.file) }).toEqual({
        file: `${SITE}/src/größe.ts`,
        line: 1,
        column: 1,
      })
    expect(asked.filter((url) => url.endsWith('?t=1'))).toHaveLength(1)
  },
)

test('leaves a frame as it is without a usable map, and never requests a document', async () => {
  const { asked, at } = mapsOver({
    '/plain.js': 'run()',
    '/bad.js': '//# sourceMappingURL=data:,{',
  })
  for (const path of ['/plain.js', '/bad.js', '/gone.js', '/checkout?pay=a.js'])
    expect(await at(path)).toBeNull()
  expect(asked).toHaveLength(3)
})

test.for([
  ['/src/a b&c.ts?t=1', { base: '/', root: '/app' }, '/app/src/a b&c.ts'],
  ['/shop/src/a.ts', { base: '/shop/', root: 'C:/app' }, 'C:/app/src/a.ts'],
  ['/@fs/repo/lib/a.ts', { base: '/', root: '/app' }, '/repo/lib/a.ts'],
  ['/@fs/C:/lib/a.ts', { base: '/', root: 'C:/app' }, 'C:/lib/a.ts'],
  ['/src/a.ts', { base: '/' }, 'src/a.ts'],
])('asks the editor for the file behind %s', ([path, server, file]) => {
  const source = sourceOnDisk({ file: SITE + path, line: 4, column: 2 }, server)
  const url = new URL(editorUrl(source, server), SITE)
  expect([url.pathname, url.searchParams.get('file')]).toEqual([
    `${server.base}__open-in-editor`,
    `${file}:4:2`,
  ])
})
