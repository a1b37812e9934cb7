declare module "fs-native-extensions" {
  export function tryLock(
    descriptor: number,
    offset: number,
    length: number,
    options: { shared: boolean },
  ): boolean;
  export function unlock(descriptor: number, offset: number, length: number): void;
}
