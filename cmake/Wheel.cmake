# What `pip install` delivers beside python/gp2p. A wheel holds no symbolic links, so the library
# has one name.
set_property(TARGET gp2p PROPERTY VERSION)
set_property(TARGET gp2p PROPERTY SOVERSION)
set_property(TARGET gp2p_cli PROPERTY INSTALL_RPATH "$ORIGIN/../lib")
install(TARGETS gp2p gp2p_cli LIBRARY DESTINATION gp2p/lib RUNTIME DESTINATION gp2p/bin)
