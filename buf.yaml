version: v2
modules:
  - path: protos
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
  # The first release set none of these options, and setting them changes nobody's generated code:
  # the Java package and the C# namespace are those that protoc derives anyway, and Go needed an
  # `M` flag, which still wins. tests/releases/test_compatibility.py holds them to their values.
  except:
    - FILE_SAME_CSHARP_NAMESPACE
    - FILE_SAME_GO_PACKAGE
    - FILE_SAME_JAVA_PACKAGE
