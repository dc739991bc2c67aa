// All that papersort uses of Confluent's package. infra/bundle-registry-client.js builds that code
// into this module, so that an install is spared the package's cloud SDKs.
export { SchemaRegistryClient } from "@confluentinc/schemaregistry/dist/schemaregistry-client.js";
