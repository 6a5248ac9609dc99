shoal_add_folders(shoal numerics laws growth local)
target_link_libraries(shoal PRIVATE Eigen3::Eigen)
