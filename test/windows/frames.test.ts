import { win32 } from 'node:path'
import { fileURLToPath } from 'node:url'
import MagicString from 'magic-string'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { framesOf } from '../../src/devtools/panel/model/row.js'
import { createGuard } from '../../src/index.js'
import { appFrames, originalFrames } from '../../src/report/frames.js'
import { mapServerFrames } from '../../src/vite/server-frames/runtime.js'

const FILES = [
  'C:/Users/Jo Doe/shop (2)/src/cart.ts',
  'c:\\Users\\Jo Doe\\shop (2)\\src\\cart.ts',
  'file:///C:/Users/Jo%20Doe/shop/src/cart.ts',
  '\\\\nas\\team\\shop\\src\\cart.ts',
  'http://localhost:5173/@fs/C:/Users/jo/lib/cart.ts?t=1',
]

test.each(FILES)('a stack keeps its frames in %s, and drops those of packages', (file) => {
  const stack = [
    'Error',
    '    at run (C:\\shop\\node_modules\\pinia\\dist\\pinia.mjs:1:1)',
    '    at file:///C:/shop/node_modules/vue/index.mjs:1:1',
    `    at Proxy.add (${file}:3:7)`,
    `    at async ${file}:9:1`,
  ].join('\n')
  expect(appFrames({ stack })).toEqual([
    { fn: 'add', file, line: 3, column: 7 },
    { file, line: 9, column: 1 },
  ])
})

test.each(FILES)('a report masks nothing of %s', (file) => {
  const guard = createGuard({ log: false })
  guard.mode = 'warn'
  const { prepareStackTrace } = Error
  Error.prepareStackTrace = () => `Error\n    at add (${file}:3:7)`
  try {
    guard('string')(1)
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
  expect(guard.violations()[0].stack).toEqual([{ fn: 'add', file, line: 3, column: 7 }])
})

test.each([
  'http://localhost:5173/@fs/C:/my%20lib/cart.ts?t=1',
  'file:///C:/my%20lib/cart.ts',
  'C:\\my lib\\cart.ts',
  'C:/my lib/cart.ts',
])('the panel and Playwright give a frame in %s its path', (file) => {
  const stack = [file.replace('cart', 'node_modules/cart'), file].map((each) => ({
    file: each,
    line: 3,
  }))
  expect(framesOf({ violation: { stack }, late: {} })).toMatchObject([
    { path: 'C:/my lib/cart.ts', label: 'cart.ts:3' },
  ])
})

describe("a dev server's own frames", () => {
  /** A script whose first line was line `line` of `source`. */
  function script(url, source, line) {
    const code = new MagicString(`${'\n'.repeat(line - 1)}run()`).remove(0, line - 1)
    return { url, scriptId: '1', sourceMapURL: code.generateMap({ hires: true, source }).toUrl() }
  }

  /** Node's inspector names a script by a URL, where its frames have the path that Vite gave it. */
  function runOnWindows(scripts) {
    class Session {
      connect() {}
      disconnect() {}
      on = (_event, listener) => (this.listener = listener)
      post = () => scripts.forEach((params) => this.listener({ params }))
    }
    const modules = {
      'node:path': win32,
      'node:url': { fileURLToPath: (url) => fileURLToPath(url, { windows: true }) },
      'node:inspector': { Session },
    }
    const { getBuiltinModule } = process
    const spy = vi.spyOn(process, 'getBuiltinModule')
    spy.mockImplementation((name) => modules[name] ?? getBuiltinModule(name))
    onTestFinished(() => {
      spy.mockRestore()
      delete globalThis[Symbol.for('storeguard.mapFrames')]
    })
  }

  test.each(['C:/my%20shop/cart.ts', 'c:\\my shop\\cart.ts', 'file:///c:/my%20shop/cart.ts'])(
    'get their original lines in %s',
    (file) => {
      runOnWindows([
        script('file:///C:/probe', 'probe.js', 1000),
        script('file:///C:/my%20shop/cart.ts', 'cart.ts', 6),
      ])
      mapServerFrames({
        takeStack: () => 'Error\n    at default (C:/probe:1:1)',
        originalLine: 1000,
      })
      expect(originalFrames([{ file, line: 1, column: 1 }])).toEqual([
        { file: 'C:\\my shop\\cart.ts', line: 6, column: 1 },
      ])
    },
  )
})
