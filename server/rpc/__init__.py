"""The gRPC front. The `interceptor` hands each call to the service, or to `health`."""
