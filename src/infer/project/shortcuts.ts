type Shortcut = [file: RegExp, rewrite: (text: string) => string]

const UNWRAPPED = /\{\s*\[P in keyof T\]: P extends symbol \? T\[P\] : UnwrapRef<T\[P\]>;\s*\}/

/** Each leaves the types of a store as they are, and does nothing to a version that reads otherwise. */
const SHORTCUTS: Shortcut[] = [
  // The options of `compile` bring in Vue's compiler and Babel, which are as large as the DOM.
  [
    /\/vue\/dist\/vue\.d\.m?ts$/,
    (text) =>
      text.replace(
        "import { CompilerOptions } from '@vue/compiler-dom';",
        'interface CompilerOptions {}',
      ),
  ],
  // In a call such as `rows.filter(…)`, the checker walks all that a nameless mapped type reaches,
  // and unwraps it on the way. Of one with a name, it looks only at the argument.
  [
    /\/@vue\/reactivity\/dist\/reactivity\.d\.ts$/,
    (text) => {
      const [mapped] = UNWRAPPED.exec(text) ?? []
      return mapped
        ? `${text.replace(mapped, 'Unwrapped<T>')}\ntype Unwrapped<T> = ${mapped}`
        : text
    },
  ],
  // The DOM is most of what is parsed. Each element repeats the overloads that type a listener's
  // event, which no store's type depends on. The overloads that take any listener stay.
  [
    /\/typescript\/lib\/lib\.dom\.d\.ts$/,
    (text) => text.replace(/\/\*\*[^]*?\*\/|^ +(add|remove)EventListener<K extends .*;$/gm, ''),
  ],
  // Only the options that plugins add are given the whole store, whose type is costly to make.
  [
    /\/pinia\/dist\/pinia\.d\.[cm]?ts$/,
    (text) =>
      text.replaceAll(
        'extends DefineStoreOptionsBase<S, Store<Id, S, G, A>>',
        'extends DefineStoreOptionsBase<S, any>',
      ),
  ],
]

/** A package's declarations as the compiler is given them: with the same meaning, and less work. */
export function withShortcuts(name: string, text: string): string {
  return SHORTCUTS.find(([file]) => file.test(name))?.[1](text) ?? text
}
