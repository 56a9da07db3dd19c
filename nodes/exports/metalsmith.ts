export {
  type MetalsmithNodeOptions,
  type MetalsmithOptions,
  metalsmith,
  type ToMetalsmithOptions,
  toMetalsmith,
} from 'brocsmith';
