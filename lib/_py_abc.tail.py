

# Taipan's addition: an object may refuse to give its __class__.
_check_instance = ABCMeta.__instancecheck__


def _check_any_instance(cls: ABCMeta, instance: object) -> bool:
    return _check_instance(cls, instance) if hasattr(instance, "__class__") else cls.__subclasscheck__(type(instance))


ABCMeta.__instancecheck__ = _check_any_instance
