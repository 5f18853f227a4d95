"""The schema's messages and service, generated from the protos beside this file."""
