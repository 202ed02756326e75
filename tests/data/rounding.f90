! Prints values at the edges of rounding under F, E, D and G, for tests/cards/test_printer.py:
!     gfortran rounding.f90 -o rounding && ./rounding > rounding.txt
! A line is a format, its values, and each record that was printed, parted by |. rounding.txt is from gfortran 12.2.
program rounding
  implicit none
  character(12) :: plain(15) = [character(12) :: 'F8.0', 'F2.0', 'F9.2', 'F4.3', 'E12.4', 'E9.4', 'E8.1', 'D14.7', &
      'D9.3', 'G10.3', 'G15.7', 'G8.3', 'G7.3', 'G8.1', 'G25.17']
  character(12) :: scaled(13) = [character(12) :: '1PE12.4', '1P,E12.4', '0PE12.4', '-2PE12.4', '5PE12.4', '1PE8.0', &
      '1PE10.4', '1PD12.4', '2PF10.2', '-2PF10.2', '1PG10.3', '-1PG11.3', '1PG8.0']
  real(8) :: edges(30) = [ &
      ! Either side of rounding up to a power of ten.
      9.9d0, 99.99d0, -99.94d0, 999999.97d0, 0.99996d0, -0.99994d0, 9.99996d-5, &
      ! Where G changes between F and E.
      0.09994d0, 0.09996d0, 0.099999996d0, 0.1d0, 999.4d0, -999.6d0, 9999999.4d0, 9999999.6d0, 1.d3, &
      ! Exact ties.
      0.5d0, -2.5d0, 0.125d0, 0.375d0, 999.5d0, 1234.5d0, 12345.5d0, &
      ! Exponents about the third digit, and the ends of the range.
      9.99996d98, -9.99996d99, 9.99996d-101, 1.2d-100, huge(1.d0), -tiny(1.d0), &
      ! Rounds to zero under F.
      -0.0004d0]
  real(8) :: several(5) = [123.456d0, -0.0123456d0, 9.99996d0, 1.5d7, 0.75d0]
  integer :: i, k
  do k = 1, size(edges)
    do i = 1, size(plain)
      call show(plain(i), edges(k:k))
    end do
    do i = 1, size(scaled)
      call show(scaled(i), edges(k:k))
    end do
  end do
  ! How far a P factor reaches.
  call show('1P3E12.4', several)
  call show('1PE12.4, F12.3, G12.4, G12.4, D12.4', several)
  call show('1PE12.4, 0PF12.3, E12.4', several)
  call show('E12.4, 1P, E12.4', several)
  call show('2(F12.2, 2PE12.4), F12.2', several)
  call show('1P, 2(E12.4), (F12.2)', several)
  call show('-1PE12.4 / 1X, (E12.4, 1P)', several)
  call show('1p2e12.4, 0p, 3g12.4', several)
contains
  subroutine show(items, values)
    character(*) :: items
    real(8) :: values(:)
    character(80) :: records(5)
    integer :: j
    records = ''
    write(records, '(' // trim(items) // ')') values
    write(*, '(3A, *(ES25.16E3))', advance='no') '(', trim(items), ')|', values
    write(*, '(*(A))') ('|', trim(records(j)), j = 1, count(records /= ''))
  end subroutine
end program
