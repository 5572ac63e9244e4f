import { comparePrograms } from './app.js'
import { builtIns } from './built-ins.js'
import { packages, stores } from './stores.js'

await comparePrograms({ ...builtIns, ...stores }, { packages })
