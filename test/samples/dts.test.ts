import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { compileErrors, SAME } from '../support/compile-types.js'
import { createProject } from '../support/project.js'
import { buildApp } from '../support/vite.js'

const USES = {
  'petstore.openapi.yaml': `
    const pet = _t('Pet')(await new Response().json())
    same<typeof pet.name, string>(true)
    same<typeof pet.photoUrls, string[]>(true)
    same<typeof pet.status, 'available' | 'pending' | 'sold' | undefined>(true)
    same<typeof pet.category, Infer<'Category'> | undefined>(true)
    // @ts-expect-error
    pet.nmae`,
  'realworld.openapi.yml': `
    const [article] = _t('Article[]')(await new Response().json())
    same<typeof article.author, Infer<'Profile'>>(true)
    same<typeof article.author.following, boolean>(true)
    same<typeof article.tagList, string[]>(true)
    // @ts-expect-error
    article.favoritesCount.trim()`,
}

it.each(Object.keys(USES))('%s gives types that compile, and precompiles whole', async (name) => {
  const root = createProject({
    [name]: readFileSync(join(process.env.SAMPLES, name)),
    'src/use.ts': `import { _t, type Infer } from 'storeguard'\n${SAME}\n${USES[name]}`,
    'main.js': `import { is } from 'storeguard'; console.log(is('User', { email: 1 }))`,
  })
  const { printed, run } = await buildApp(root, { schemas: name, production: 'precompile' })
  expect(printed).toEqual([])
  expect(run()).toBe(false)
  expect(compileErrors(root, ['src/use.ts', 'src/storeguard.d.ts'])).toBe('')
})
