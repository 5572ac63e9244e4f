import type { Key, SchemaNode } from '../schema/node.js'
import { isObjectLike } from '../schema/kinds.js'
import { readMember, toRaw } from '../schema/reactive.js'
import { read } from '../validate/runtime.js'
import { declaresKey, memberNodes } from './member-nodes.js'
import { hintOf, isSecretKey, isSecretMember, type Hint, type Masking } from './secret-keys.js'
import { isCardNumber, isHintedSecret, isRandom } from './secret-strings.js'
import { MASK, maskText } from './secret-text.js'
import { clip } from './words.js'

/**
 * Decides what must be masked at one position in a value, so that passwords and tokens stay out of
 * messages and snapshots. A position is secret by its key or by its schema, and so is all below it.
 * At any other position, a string may still be a secret, be a copy of one, or have one in it.
 */
export interface Redactor {
  /** Whether this value must be masked as a whole at this position. */
  hides(value: unknown): boolean
  /** The text without the secrets that are known by their shape. */
  maskText(text: string): string
  /** What to show for a member's key, which may be long, or a secret itself. */
  showKey<K extends Key>(key: K): K
  /** The redactor for a member. The `container` may name it, as `['Authorization', '…']` does. */
  at(key: Key, container?: object): Redactor
}

export interface RedactorOptions {
  /** The key that the value stands under. */
  key?: string
  /** The types that may apply to the value. */
  nodes: (SchemaNode | undefined)[]
  /**
   * For what goes into or comes out of something named for a secret, such as `setToken`. `bare` masks
   * the strings that have no key to go by, and `all` also those whose key does not make them public.
   */
  maskedStrings?: 'bare' | 'all'
  /** If the value is a list of arguments: the names that serve as their keys. */
  parameterNames?: string[]
}

interface Position extends RedactorOptions {
  /** Something around the value has marked it as secret. */
  isInSecret?: boolean
  /** The key, or for an item, the key of its list. */
  name?: string
  /** The nearest container, and the outermost. A secret in them is one here too. */
  parent?: Place
  root?: Place
}

interface Place {
  container: object
  position: Position
}

/** What holds at a position, whatever its value is, and the way to its members. */
interface Examined {
  name: string
  applicable: SchemaNode[]
  isSecret: boolean
  positionOf(member: Key, container?: object): Position
}

/** How many members of a container, at any depth, are searched for secrets that may have copies. */
const MAX_SEARCHED_MEMBERS = 300
/** A smaller number that equals a secret does so by chance. */
const MIN_SECRET_NUMBER = 1000

const MAX_KEY_LENGTH = 200
/** A key that a programmer would write. Under `tokens`, any other may well be a token. */
const PLAIN_NAME = /^[\p{L}_$-]{1,24}$/u

/** In `{ name: 'password', value }`, one of these properties names the other. */
const NAMING_KEYS = ['name', 'Name', 'key', 'Key', 'field', 'header', 'id', 'label', 'type']
const VALUE_KEY = /values?$|^val$/i
/** A header's or a field's name, and not a sentence that mentions one. */
const FIELD_NAME = /^[\w.[\]-]{1,60}(?: \w{1,20})?$/

/** Adds every node that may apply to the same value, whichever branch it takes. */
function addApplicableNodes(node: SchemaNode | undefined, found: Set<SchemaNode>): void {
  if (!node || found.has(node)) return
  found.add(node)
  const { refTarget, allOf = [], anyOf = [], oneOf = [], resolves } = node
  const linked = [refTarget?.node, resolves, node.then, node.else, ...allOf, ...anyOf, ...oneOf]
  for (const next of linked) addApplicableNodes(next, found)
}

function applicableNodes(nodes: (SchemaNode | undefined)[]): SchemaNode[] {
  const found = new Set<SchemaNode>()
  for (const node of nodes) addApplicableNodes(node, found)
  return [...found]
}

/** The parameter that takes an argument. A rest parameter takes all from its position on. */
function parameterAt(names: string[], index: number): string {
  const last = names.at(-1) ?? ''
  return (names[index] ?? (last.includes('...') ? last : '')).trim()
}

/** Whether a neighbour of the member gives it a secret name: the item before it, or a `name`. */
function isNamedSecret(container: object, key: Key, masking: Masking): boolean {
  const isSecretName = (name: unknown): boolean =>
    typeof name === 'string' && FIELD_NAME.test(name) && isSecretKey(name, masking)
  try {
    // Another library's path may have an index as a string.
    if (Array.isArray(container)) return isSecretName(container[Number(key) - 1])
    return (
      VALUE_KEY.test(String(key)) && NAMING_KEYS.some((each) => isSecretName(read(container, each)))
    )
  } catch {
    // The name is behind a getter that throws, so it could be any.
    return true
  }
}

function isSecretByForm(text: string, hint: Hint): boolean {
  if (hint === 'public') return false
  if (hint === 'key') return isHintedSecret(text)
  return isRandom(text) || (hint === 'card' && isCardNumber(text))
}

/** The first members of an object or a list. It runs no getter. */
function dataMembers(container: object, limit: number): [Key, unknown][] {
  const raw = toRaw(container) as object
  if (ArrayBuffer.isView(raw)) return []
  try {
    const keys: Key[] = Array.isArray(raw)
      ? Array.from({ length: Math.min(raw.length, limit) }, (_, index) => index)
      : Object.keys(raw).slice(0, limit)
    return keys
      .filter((key) => !Object.getOwnPropertyDescriptor(raw, key)?.get)
      .map((key) => [key, readMember(raw, key)])
  } catch {
    // A proxy that refuses to be read shows nothing in a snapshot either.
    return []
  }
}

function memoize<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>()
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key))
    return results.get(key) as T
  }
}

/** The redactor for a whole value. */
export function createRedactor(masking: Masking, options: RedactorOptions): Redactor {
  // The rows of a list all have the same few keys.
  const isSecretName = memoize((key) => isSecretKey(key, masking))
  const maskName = memoize((key) => maskText(key, masking))
  const hintFor = memoize((key) => hintOf(key, masking))
  const secretsByContainer = new WeakMap<object, Set<unknown>>()
  // A masked key has the same stand-in everywhere, and no other key has it, so that an issue's path
  // still leads into the snapshot.
  const standIns = new Map<string, string>()
  const timesUsed = new Map<string, number>()

  function addStandIn(key: string, masked: string): string {
    const text = clip(masked, MAX_KEY_LENGTH)
    const count = (timesUsed.get(text) ?? 0) + 1
    timesUsed.set(text, count)
    const standIn = count > 1 ? `${text} ${count}` : text
    standIns.set(key, standIn)
    return standIn
  }

  function examine(position: Position): Examined {
    const { key = '', name = key, nodes, maskedStrings, parameterNames = [] } = position
    const applicable = masking.redact ? applicableNodes(nodes) : []
    const isSecret =
      position.isInSecret || isSecretName(key) || applicable.some((node) => node.secret)

    function positionOf(member: Key, container?: object): Position {
      const isItem = typeof member === 'number'
      const memberKey = isItem ? parameterAt(parameterNames, member) : member
      const parent = container && { container, position }
      return {
        key: memberKey,
        name: isItem ? memberKey || name : member,
        nodes: applicable.flatMap((node) => memberNodes(node, member)),
        maskedStrings: isItem || maskedStrings === 'all' ? maskedStrings : undefined,
        isInSecret:
          isSecret ||
          (!isItem && isSecretMember(name, member, masking)) ||
          Boolean(masking.redact && container && isNamedSecret(container, member, masking)),
        parent,
        root: position.root ?? parent,
      }
    }
    return { name, applicable, isSecret, positionOf }
  }

  /** The strings and numbers that stand under a secret name in a container, nearest first. */
  function secretsIn(place: Place | undefined): Set<unknown> {
    if (!place) return new Set()
    const known = secretsByContainer.get(place.container)
    if (known) return known
    const secrets = new Set<unknown>()
    const queue = [place]
    let left = MAX_SEARCHED_MEMBERS
    for (const { container, position } of queue) {
      if (!left) break
      const { positionOf } = examine(position)
      for (const [key, value] of dataMembers(container, left)) {
        left--
        const inner = positionOf(key, container)
        if (!examine(inner).isSecret) {
          if (isObjectLike(value)) queue.push({ container: value, position: inner })
        } else if (typeof value === 'number' ? value >= MIN_SECRET_NUMBER : value)
          secrets.add(value)
      }
    }
    secretsByContainer.set(place.container, secrets)
    return secrets
  }

  function redactorAt(position: Position): Redactor {
    const { maskedStrings, parent, root } = position
    const { name: ownName, applicable, isSecret, positionOf } = examine(position)

    function hidesLeaf(value: string | number): boolean {
      const hint = hintFor(ownName)
      const isString = typeof value === 'string'
      if (!isString && value < MIN_SECRET_NUMBER) return false
      if (isString && maskedStrings && hint !== 'public') return true
      if (isSecretByForm(String(value), hint)) return true
      if (hint === 'repeat' && secretsIn(parent).size) return true
      return secretsIn(parent).has(value) || secretsIn(root).has(value)
    }

    function showName(name: string): string {
      const known = standIns.get(name)
      if (known) return known
      const isData =
        isSecret && !PLAIN_NAME.test(name) && !applicable.some((node) => declaresKey(node, name))
      const masked = isData ? MASK : maskName(name)
      return masked === name ? clip(name, MAX_KEY_LENGTH) : addStandIn(name, masked)
    }

    return {
      hides(value) {
        if (isSecret) return value !== null && value !== undefined
        const isLeaf = typeof value === 'string' || typeof value === 'number'
        return isLeaf && Boolean(masking.redact) && hidesLeaf(value)
      },
      maskText: (text) => maskText(text, masking),
      showKey: (member) =>
        (typeof member === 'string' ? showName(member) : member) as typeof member,
      at: (member, container) => redactorAt(positionOf(member, container)),
    }
  }

  return redactorAt(options)
}

/** Follows a path down from `root`. `containers` are the values on the way, where they are known. */
export function followPath(
  root: Redactor,
  path: Key[],
  containers: object[] = [],
): { shownPath: Key[]; redactor: Redactor } {
  const shownPath: Key[] = []
  let redactor = root
  for (const [level, key] of path.entries()) {
    shownPath.push(redactor.showKey(key))
    redactor = redactor.at(key, containers[level])
  }
  return { shownPath, redactor }
}
