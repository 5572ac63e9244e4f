// One process per case, so that no contender runs on code that another has shaped.
import { works } from './works.js'

const [work, name] = process.argv.slice(2)
console.log(await works[work].cases[name]())
