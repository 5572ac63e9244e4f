import { comparePrograms } from './app.js'
import { builtIns } from './built-ins.js'
import { sourceEdits } from './source-edits.js'
import { packages, stores } from './stores.js'

await comparePrograms({ ...builtIns, ...stores, ...sourceEdits }, { packages })
