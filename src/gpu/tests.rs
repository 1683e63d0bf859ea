use std::sync::Barrier;

use super::commands::Work;
use super::{Bound, Commands, Gpu, Profile, Program, Resource, Scratch, Stage};
use crate::ErrorKind;
use crate::tests::gpu;

static INCREMENT: Stage = Stage {
    program: Program {
        name: "increment",
        wgsl: "@group(0) @binding(0) var<storage, read_write> number: u32;
            @compute @workgroup_size(1) fn increment() { number += 1u; }",
        layout: &[wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Storage { read_only: false },
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        }],
        overrides: &[],
    },
    entry: "increment",
    workgroup_size: 1,
};

fn cause_an_error(gpu: &Gpu) {
    gpu.write(&gpu.array::<u8>("too small", 1), &[0u32; 1000]);
}

#[test]
fn an_error_reaches_only_the_thread_that_caused_it() {
    let (gpu, barrier) = (gpu(), Barrier::new(2));
    let both_are_here = || _ = barrier.wait();
    std::thread::scope(|scope| {
        let innocent = scope.spawn(|| {
            gpu.guard(|| {
                both_are_here();
                both_are_here();
                gpu.wait()?;
                gpu.read_now::<u32>(&gpu.upload("seven", &[7]), 1)
            })
        });
        both_are_here();
        let guarded = gpu.guard(|| {
            cause_an_error(gpu);
            Ok(())
        });
        cause_an_error(gpu);
        both_are_here();
        assert_eq!(innocent.join().unwrap(), Ok(vec![7]));
        assert!(guarded.unwrap_err().to_string().contains("write_buffer"));
        assert!(gpu.wait().unwrap_err().to_string().contains("write_buffer"));
        assert_eq!(gpu.wait(), Ok(()));
    });
}

#[test]
fn a_download_that_cannot_be_copied_is_an_error_and_not_zeros() {
    let download = gpu().read_later::<u32>(&gpu().upload("short", &[7]), 1000);
    assert_eq!(gpu().wait(), Ok(()));
    assert!(pollster::block_on(download.read::<u32>(gpu())).is_err());
}

#[test]
fn a_future_gives_the_bytes_with_no_one_polling_the_device() {
    let own = Gpu::headless().unwrap();
    let download = own.read_later::<u32>(&own.upload("numbers", &[1, 2, 3]), 3);
    assert_eq!(pollster::block_on(download.read::<u32>(&own)), Ok(vec![1, 2, 3]));
}

#[test]
fn a_destroyed_device_gives_errors() {
    let opened = Gpu::headless().unwrap();
    let given = Gpu::new(opened.device().clone(), opened.queue().clone());
    let buffer = opened.upload("seven", &[7]);
    assert!(!opened.is_lost());
    opened.device().destroy();
    for gpu in [&given, &opened] {
        assert!(gpu.wait().unwrap_err().to_string().contains("lost"));
        assert_eq!(gpu.read_now::<u32>(&buffer, 1).unwrap_err().kind(), ErrorKind::Device);
        assert!(pollster::block_on(gpu.read_later::<u32>(&buffer, 1).read::<u32>(gpu)).is_err());
    }
    assert!(opened.is_lost() && opened.guard(|| Ok(())).is_err());
}

#[test]
fn consecutive_dispatches_share_a_pass_unless_they_are_timed() {
    for mut profile in [None, Profile::new(gpu())] {
        let (gpu, mut scratch) = (gpu().counting(), Scratch::default());
        let number = gpu.array::<u32>("number", 1);
        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        let mut commands = Commands::in_encoder(&gpu, &mut encoder, &mut scratch, profile.as_mut());
        for _ in 0..5 {
            commands.dispatch(Bound { of: &INCREMENT, resources: vec![number.binding()], overrides: Vec::new() }, 1);
        }
        commands.submit();
        assert_eq!(gpu.read_now::<u32>(&number, 1), Ok(vec![0]));
        gpu.queue().submit([encoder.finish()]);
        assert_eq!(gpu.read_now::<u32>(&number, 1), Ok(vec![5]));
        assert_eq!(gpu.work(), Work { passes: if profile.is_some() { 5 } else { 1 }, dispatches: 5 });
    }
}

#[test]
fn an_error_on_either_side_of_a_wait_reaches_the_future_that_caused_it() {
    for is_before in [true, false] {
        let work = async {
            is_before.then(|| cause_an_error(gpu()));
            let seven = gpu().read::<u32>(&gpu().upload("seven", &[7]), 1).await;
            (!is_before).then(|| cause_an_error(gpu()));
            seven
        };
        assert!(pollster::block_on(gpu().guard_async(work)).unwrap_err().to_string().contains("write_buffer"));
        assert_eq!(gpu().wait(), Ok(()));
    }
}
