/** The little of cornerstone-core that is used. The package has no typings. */
declare module 'cornerstone-core' {
  const cornerstone: {
    enable(element: HTMLElement): void;
    disable(element: HTMLElement): void;
    displayImage(element: HTMLElement, image: object, viewport: object): void;
  };
  export default cornerstone;
}
