fn shade(f: Fragment) -> vec3f {
    return studio(f.normal, f.to_eye, f.finish);
}
